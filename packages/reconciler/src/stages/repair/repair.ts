import type { TableName } from '@runyard/catalog';
import { groupBy, UserError } from '@runyard/core';
import { tableSubject } from '../../events/subjects.ts';
import type { TableRecord } from '../../ledger/documents/index.ts';
import { eachIsolated, isolated, type Result } from '../../pass/results.ts';
import type { Stage, Take, View } from '../../pass/stage.ts';
import { inTurns } from '../../pass/turns.ts';
import { PortError } from '../../ports/index.ts';
import type { Selection } from '../../selection.ts';
import { sourcesFor } from '../../tables/claim.ts';
import type { DriftSearch } from '../../tables/kind.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { describeLoss } from '../../tables/slices.ts';
import { catchUp } from '../moves/catch-up.ts';

/** The calls that one pass spends on drift, less one for each application. A large catalog's tables take turns. */
const CALLS_PER_PASS = 36;
const CALLS_AT_LEAST = 16;
/** The table, two levels of pages above eight, and the partitions. */
const CALLS_PER_TURN = 12;

/** The ledger says what each table should show. This mends what someone else has changed. */
export function repairTables(selection: Selection, { thorough }: { thorough: boolean }): Stage {
  return async (view, take, earlier) => {
    const moves = earlier.flatMap((result) => (result.kind === 'moved' ? result.move : []));
    const movesOf = groupBy(moves, ({ table }) => table);
    const repair = (name: TableName, from?: string): Promise<Turn> =>
      repairTable(view, take, name, { from, justMade: movesOf.get(name) ?? [] });

    const tables = tablesToCheck(view, selection);
    if (thorough) return eachIsolated(tables, tableSubject, async ({ name }) => (await repair(name)).results);

    // The place is a name and not a count, so that no table is passed over while others come and go.
    const place = view.ledger.records.deployment?.drift ?? { table: '', from: '' };
    const ring = inTurns(
      tables,
      Math.max(
        0,
        tables.findIndex(({ name }) => name >= place.table),
      ),
    );
    // Resting runs have had the calls beyond the least.
    const isShared = earlier.some((result) => result.kind === 'checked' && result.turns.restingCursors);
    let budget = Math.max(CALLS_AT_LEAST, isShared ? 0 : CALLS_PER_PASS - view.catalog.applications.size);
    let drift = { table: ring[0]?.name ?? '', from: ring[0]?.name === place.table ? place.from : '' };
    const results: Result[] = [];
    // The rest of a table may be short, so the round ends with its beginning.
    for (const [at, table] of [...ring, ...ring.slice(0, drift.from === '' ? 0 : 1)].entries()) {
      if (at > 0 && budget < Math.min(CALLS_PER_TURN, costOf(table))) break;
      let turn: Omit<Turn, 'results'> = { calls: 1 };
      const check = async (): Promise<Result[]> => {
        const done = await repair(table.name, drift.from);
        turn = done;
        return done.results;
      };
      results.push(...(await isolated(tableSubject(table), check)));
      budget -= turn.calls;
      drift =
        turn.next === undefined
          ? { table: (ring[(at + 1) % ring.length] ?? table).name, from: '' }
          : { table: table.name, from: turn.next };
      if (turn.next !== undefined) break;
    }
    // A pass over some jobs leaves the place to those over all.
    return selection.isEverything ? [...results, { kind: 'checked', turns: { drift } }] : results;
  };
}

interface Turn {
  results: Result[];
  calls: number;
  next?: string;
}

async function repairTable(view: View, take: Take, name: TableName, search: Omit<DriftSearch, 'live'>): Promise<Turn> {
  const before = view.ledger.table(name);
  const { live, results } = await catchUp(view, take, name).catch((error: unknown) => {
    // The role may get its rights on a new table only later. Its job's first run asks again, and says so.
    if (before || !(error instanceof PortError && error.kind === 'refused')) throw error;
    return { live: undefined, results: [] as Result[] };
  });
  const record = view.ledger.table(name);
  if (!record?.schema) return { results, calls: 1 };
  const kind = TABLE_KINDS[record.kind];
  const { repairs, isBehind, lost, next, calls } = await kind.findDrift(
    sourcesFor(view, name),
    { ...record, schema: record.schema },
    { ...search, live },
  );
  if (isBehind) return { ...(await catchUp(view, take, name, { thorough: true })), calls: Infinity };
  for (const { step, write } of repairs) await take({ steps: [step], act: ({ ports }) => kind.write(ports, write) });
  if (lost.length > 0) {
    const hint =
      'Readers are not pointed back there. Restore the files, run the job again, or `runyard drop` the partition.';
    results.push({
      kind: 'failed',
      subject: tableSubject(record),
      error: new UserError(describeLoss(name, lost), { hint }),
    });
  }
  // To rebuild or migrate a table is work enough for one pass.
  return { results, next, calls: record === before ? calls + 1 : Infinity };
}

function costOf({ pages }: Pick<TableRecord, 'pages'>): number {
  return pages?.every(({ height }) => height === 0) ? pages.length + 2 : CALLS_PER_TURN;
}

/**
 * By name. One without a record may have marks to recover it from. One whose job has left the catalog is no longer
 * looked after: its owner may well want to drop it.
 */
function tablesToCheck({ catalog, ledger }: View, selection: Selection): Pick<TableRecord, 'name' | 'pages'>[] {
  const { tables, unreadable } = ledger.records;
  return [...catalog.jobs.values()]
    .flatMap(({ name, outputs }) => (selection.has(name) ? outputs : []))
    .filter(({ table }) => !tables.get(table)?.pending && !unreadable.has(ledger.layout.record('tables', table)))
    .map(({ table: name }) => tables.get(name) ?? { name, pages: [] })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}
