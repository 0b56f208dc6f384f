import type { TableName } from '@runyard/catalog';
import { groupBy } from '@runyard/core';
import { tableSubject } from '../../events/subjects.ts';
import type { TableRecord } from '../../ledger/documents/index.ts';
import { eachIsolated, observeEach, type Result } from '../../pass/results.ts';
import type { Stage, View } from '../../pass/stage.ts';
import { cursorFor, inTurns } from '../../pass/turns.ts';
import type { Selection } from '../../selection.ts';
import { repairTable, type Turn } from './table.ts';

/** The calls that one pass spends on drift, less one for each application. A large catalog's tables take turns. */
const CALLS_PER_PASS = 36;
const CALLS_AT_LEAST = 16;
/** The table, two levels of pages above eight, and the partitions. */
const CALLS_PER_TURN = 12;

type Checked = Pick<TableRecord, 'name' | 'pages'>;

/** The ledger says what each table should show. This mends what someone else has changed. */
export function repairTables(selection: Selection, { thorough }: { thorough: boolean }): Stage {
  return async (view, take, earlier) => {
    const moves = earlier.flatMap((result) => (result.kind === 'moved' ? result.move : []));
    const movesOf = groupBy(moves, ({ table }) => table);
    const repair = (name: TableName, from?: string): Promise<Turn> =>
      repairTable(view, take, name, { from, justMade: movesOf.get(name) ?? [] });

    const tables = tablesToCheck(view, selection);
    if (thorough) return eachIsolated(tables, tableSubject, async ({ name }) => (await repair(name)).results);

    const { catalog, ledger } = view;
    const cursor = cursorFor(catalog, selection, ledger.records.deployment?.driftCursors);
    // Resting runs have had the calls beyond the least.
    const isShared = earlier.some((result) => result.kind === 'checked' && result.turns.restingCursors);
    const budget = Math.max(CALLS_AT_LEAST, isShared ? 0 : CALLS_PER_PASS - catalog.applications.size);
    const { results, key } = await takeTurns(tables, cursor.key, budget, repair);
    return [...results, { kind: 'checked', turns: { driftCursors: cursor.movedTo(key) } }];
  };
}

/** Goes on from the cursor's key until the calls are spent, or a table needs another turn, and gives the next key. */
async function takeTurns(
  tables: readonly Checked[],
  key: string,
  calls: number,
  repair: (name: TableName, from: string) => Promise<Turn>,
): Promise<{ results: Result[]; key: string }> {
  const [, due = '', rest = ''] = /^(\S*) (.*)$/s.exec(key) ?? [];
  const first = tables.findIndex(({ name }) => name >= due);
  const ring = inTurns(tables, Math.max(0, first));
  const from = ring[0]?.name === due ? rest : '';
  // The rest of a table may be short, so the round ends with its beginning.
  const round = from === '' ? ring : [...ring, ...ring.slice(0, 1)];
  const results: Result[] = [];
  let left = calls;
  for (const [at, table] of round.entries()) {
    const { name } = table;
    if (at > 0 && left < costOf(table)) return { results, key: `${name} ` };
    const { seen, failures } = await observeEach([table], tableSubject, () => repair(name, at === 0 ? from : ''));
    const [turn = { results: failures, calls: 1, next: undefined }] = seen;
    results.push(...turn.results);
    left -= turn.calls;
    if (turn.next !== undefined) return { results, key: `${name} ${turn.next}` };
  }
  return { results, key: '' };
}

function costOf({ pages }: Checked): number {
  return pages?.every(({ height }) => height === 0) ? pages.length + 2 : CALLS_PER_TURN;
}

/**
 * By name. One without a record may have marks to recover it from. One whose job has left the catalog is no longer
 * looked after: its owner may well want to drop it.
 */
function tablesToCheck({ catalog, ledger }: View, selection: Selection): Checked[] {
  const { tables, unreadable } = ledger.records;
  return [...catalog.jobs.values()]
    .flatMap(({ name, outputs }) => (selection.has(name) ? outputs : []))
    .filter(({ table }) => !tables.get(table)?.pending && !unreadable.has(ledger.layout.record('tables', table)))
    .map(({ table: name }) => tables.get(name) ?? { name, pages: [] })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}
