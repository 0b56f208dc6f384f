import type { TableName } from '@runyard/catalog';
import type { Entry, Placed, Slice, Totals, Version } from '../documents/index.ts';
import { isGone, type KeyRange, KEYS, slicesIn, sumOf } from './entries.ts';
import type { Search, Tree } from './tree.ts';

/** What one turn of the check for drift reads at most. One page has fewer pointers. */
const TURN = { pages: 8, pointers: 1000 };

export type InSlice<Value> = { slice: string; value: Value };

/** A table's slices as of one version of its record. Each question reads only the pages that can answer it. */
export class Slices {
  constructor(
    readonly table: TableName,
    readonly tree: Tree,
  ) {}

  get totals(): Totals {
    return sumOf(this.tree.top);
  }

  /** With `only`, just the pointers with these values. `also` names further attempts whose versions are wanted. */
  async one(
    name: string,
    { only, also = [] }: { only?: readonly (readonly string[])[]; also?: readonly string[] } = {},
  ): Promise<Slice | undefined> {
    const keys = only && [KEYS.head(name), ...only.map((values) => KEYS.pointer(name, values))];
    const found = await this.tree.entries({ ranges: keys?.map(just) ?? [KEYS.headAndPointers(name)] });
    return (
      await this.withVersions(
        found,
        also.map((attemptId) => KEYS.version(name, attemptId)),
      )
    )[0];
  }

  /** Those of them that exist, by name. */
  async named(names: Iterable<string>): Promise<Map<string, Slice>> {
    const found = await this.tree.entries({ ranges: [...names].map(KEYS.headAndPointers) });
    return new Map((await this.withVersions(found)).map((slice) => [slice.name, slice]));
  }

  /** With all their versions, and in order: all slices, or the one of that name. */
  async whole(name?: string): Promise<Slice[]> {
    return slicesIn(
      this.table,
      await this.tree.entries({ ranges: name === undefined ? undefined : [KEYS.whole(name)] }),
    );
  }

  /** The pointers that readers have, in the pages that `where` lets through. */
  async pointers(where: Search['where'], mostPages?: number): Promise<InSlice<Placed>[]> {
    const entries = await this.tree.entriesIn(await this.tree.leaves({ where }, mostPages));
    return entries.filter((entry) => entry.is === 'pointer').filter(({ value }) => !value.gone);
  }

  /** The versions that readers see, likewise. */
  async versions(where: Search['where']): Promise<InSlice<Version>[]> {
    const entries = await this.tree.entries({ where });
    return entries.filter((entry) => entry.is === 'version').filter(({ value }) => !value.replacedAt);
  }

  /** The next pointers from that key on, or all of them, gone ones included. At the table's end there is no `next`. */
  async turn(from: string | undefined): Promise<{ pointers: Placed[]; next?: string; pages: number }> {
    const where = ({ pointers }: Totals): boolean => pointers > 0;
    if (from === undefined) return { pointers: pointersIn(await this.tree.entries({ where })), pages: 0 };
    const ranges = [[from, '\uffff']] as const;
    const leaves = await this.tree.leaves({ ranges, where }, TURN.pages + 1);
    let count = 0;
    const taken = leaves.slice(0, TURN.pages).filter((leaf) => (count += leaf.pointers) <= TURN.pointers);
    const pointers = pointersIn(await this.tree.entriesIn(taken, ranges));
    return { pointers, next: leaves[taken.length]?.from, pages: taken.length + (this.tree.top[0]?.height ?? 0) };
  }

  /** Those with the latest run times that so many pages have, the latest first, without their pointers. */
  async latest(count: number, mostPages: number): Promise<Slice[]> {
    const endOf = ({ period }: Totals): string => period?.through ?? '';
    const leaves = await this.tree.leaves({ where: ({ slices }) => slices > 0 });
    let heads: (Entry & { is: 'head' })[] = [];
    for (const leaf of leaves
      .reverse()
      .sort((a, b) => endOf(b).localeCompare(endOf(a)))
      .slice(0, mostPages)) {
      if ((heads[count - 1]?.value.newest.runTime ?? '') >= endOf(leaf)) break;
      heads = [...heads, ...(await this.tree.entriesIn([leaf])).filter((entry) => entry.is === 'head')]
        .filter(({ value }) => !isGone(value))
        .sort((a, b) => b.value.newest.runTime.localeCompare(a.value.newest.runTime));
    }
    return this.withVersions(heads.slice(0, count));
  }

  private async withVersions(found: readonly Entry[], also: readonly string[] = []): Promise<Slice[]> {
    const keys = found.map(({ is, slice, value }) =>
      KEYS.version(slice, (is === 'head' ? value.newest : value).attemptId),
    );
    const versions = await this.tree.entries({ ranges: [...new Set([...keys, ...also])].map(just) });
    return slicesIn(this.table, [...found, ...versions]);
  }
}

function pointersIn(entries: readonly Entry[]): Placed[] {
  return entries.flatMap((entry) => (entry.is === 'pointer' ? entry.value : []));
}

function just(key: string): KeyRange {
  return [key, key];
}
