// A B-tree whose pages never change, so that one conditional write of its top makes a whole change count.
import { inParallel } from '../../parallel.ts';
import type { Entry, Page, PageRef, Totals } from '../documents/index.ts';
import { type Edits, keyOfEntry, type KeyRange, sumOf, totalsOfEntry } from './entries.ts';

/** A page that outgrows `most` is cut into parts of `part`, and a rest. Tables grow at their end, so parts stay full. */
const ENTRIES = { most: 600, part: 450 };
const REFS = { most: 64, part: 48 };
/** The top lies in the table's record, which every pass reads. */
const MOST_AT_THE_TOP = 8;

/** A page of entries, and the key at which the next begins. */
export interface Leaf extends PageRef {
  before: string | undefined;
}

export interface Search {
  /** Left out, all keys. */
  ranges?: readonly KeyRange[];
  /** Whether a page with these totals below it can have anything. */
  where?: (totals: Totals) => boolean;
}

type WritePage = (page: Page) => Promise<string>;

export class Tree {
  constructor(
    readonly top: readonly PageRef[],
    private readonly read: (id: string) => Promise<Page>,
  ) {}

  /** In order of their keys. It reads only the pages above them. */
  async leaves({ ranges, where }: Search, most = Infinity): Promise<Leaf[]> {
    const sorted = ranges && merged(ranges);
    const found: Leaf[] = [];
    const visit = async (refs: readonly PageRef[], end: string | undefined): Promise<void> => {
      for (const [at, ref] of refs.entries()) {
        const before = refs[at + 1]?.from ?? end;
        const next = sorted?.[firstEndingFrom(sorted, ref.from)];
        const isWanted = !sorted || (next !== undefined && (before === undefined || next[0] < before));
        if (found.length >= most || !isWanted || where?.(ref) === false) continue;
        if (ref.height === 0) found.push({ ...ref, before });
        else await visit((await this.read(ref.id)).pages, before);
      }
    };
    await visit(this.top, undefined);
    return found;
  }

  /** Those in the ranges, in order. `where` only spares pages: the caller still has to sift what it gets. */
  async entries(search: Search): Promise<Entry[]> {
    return this.entriesIn(await this.leaves(search), search.ranges);
  }

  async entriesIn(leaves: readonly PageRef[], ranges?: readonly KeyRange[]): Promise<Entry[]> {
    const sorted = ranges && merged(ranges);
    const isWanted = (entry: Entry): boolean => {
      const key = keyOfEntry(entry);
      const range = sorted?.[firstEndingFrom(sorted, key)];
      return range !== undefined && range[0] <= key;
    };
    const pages = await inParallel(leaves, ({ id }) => this.read(id));
    return pages.flatMap(({ entries }) => (sorted ? entries.filter(isWanted) : entries));
  }

  /** The ids of all its pages. */
  async ids(refs = this.top): Promise<string[]> {
    const below = await inParallel(refs, async ({ id, height }) =>
      height ? this.ids((await this.read(id)).pages) : [],
    );
    return [...refs.map(({ id }) => id), ...below.flat()];
  }

  /** Writes the pages that the edits change, and gives the new top. */
  async edited(edits: Edits, write: WritePage): Promise<PageRef[]> {
    let top = await this.rewrite(this.top, [...edits].sort(byKey), write);
    while (top.length > MOST_AT_THE_TOP) top = await writeRefs(top, write);
    return top;
  }

  private async rewrite(
    refs: readonly PageRef[],
    edits: [string, Entry | undefined][],
    write: WritePage,
  ): Promise<PageRef[]> {
    if (refs.length === 0) return writeEntries(applied([], edits), write);
    const result: PageRef[] = [];
    let taken = 0;
    for (const [at, ref] of refs.entries()) {
      const [first, end] = [taken, refs[at + 1]?.from];
      while (taken < edits.length && (end === undefined || (edits[taken]?.[0] ?? '') < end)) taken += 1;
      const own = edits.slice(first, taken);
      if (own.length === 0) {
        result.push(ref);
      } else if (ref.height > 0) {
        result.push(...(await writeRefs(await this.rewrite((await this.read(ref.id)).pages, own, write), write)));
      } else {
        let entries = applied((await this.read(ref.id)).entries, own);
        // `gc` thins pages out. Joining them keeps their number in step with what they hold.
        const left = result.at(-1);
        if (left && entries.length > 0 && left.entries + entries.length <= ENTRIES.part) {
          entries = [...(await this.read(left.id)).entries, ...entries];
          result.pop();
        }
        result.push(...(await writeEntries(entries, write)));
      }
    }
    return result;
  }
}

/** A tree that lies only in memory, as one page of any size. Its first edit writes it out whole. */
export function treeOf(unsorted: readonly Entry[]): Tree {
  const entries = applied(
    [],
    unsorted.map((entry) => [keyOfEntry(entry), entry]),
  );
  return new Tree(entries.length > 0 ? [refTo('', entries)] : [], async () => ({ entries, pages: [] }));
}

function applied(entries: readonly Entry[], edits: readonly [string, Entry | undefined][]): Entry[] {
  const all = new Map([...entries.map((entry) => [keyOfEntry(entry), entry] as const), ...edits]);
  return [...all].sort(byKey).flatMap(([, entry]) => entry ?? []);
}

function writeEntries(all: readonly Entry[], write: WritePage): Promise<PageRef[]> {
  return inParallel(partsOf(all, ENTRIES), async (entries) => refTo(await write({ entries, pages: [] }), entries));
}

function writeRefs(all: readonly PageRef[], write: WritePage): Promise<PageRef[]> {
  return inParallel(partsOf(all, REFS), async (pages) => {
    const { from = '', height = 0 } = pages[0] ?? {};
    return { id: await write({ entries: [], pages }), from, height: height + 1, ...sumOf(pages) };
  });
}

function refTo(id: string, entries: readonly Entry[]): PageRef {
  return { id, from: entries[0] ? keyOfEntry(entries[0]) : '', height: 0, ...sumOf(entries.map(totalsOfEntry)) };
}

function partsOf<T>(items: readonly T[], { most, part }: { most: number; part: number }): T[][] {
  const parts: T[][] = [];
  for (let at = 0; at < items.length; at += parts.at(-1)?.length ?? 0) {
    parts.push(items.slice(at, items.length - at > most ? at + part : undefined));
  }
  return parts;
}

function byKey([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number {
  return Number(a > b) - Number(a < b);
}

/** Sorted, and with none overlapping. */
function merged(ranges: readonly KeyRange[]): KeyRange[] {
  const result: KeyRange[] = [];
  for (const [from, through] of ranges.toSorted(byKey)) {
    const last = result.at(-1);
    if (!last || last[1] < from) result.push([from, through]);
    else if (last[1] < through) result[result.length - 1] = [last[0], through];
  }
  return result;
}

/** The index of the first range that does not end before the key. */
function firstEndingFrom(ranges: readonly KeyRange[], key: string): number {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ranges[middle]?.[1] ?? '') < key) low = middle + 1;
    else high = middle;
  }
  return low;
}
