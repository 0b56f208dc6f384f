import { groupBy } from '@runyard/core';
import { tableSubject } from '../../events/subjects.ts';
import type { PublishedTable } from '../../ledger/documents/index.ts';
import { eachIsolated, type Failure, isolated } from '../../pass/results.ts';
import type { Stage, View } from '../../pass/stage.ts';
import { inTurns } from '../../pass/turns.ts';
import type { Selection } from '../../selection.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';

/** The calls that one pass spends on drift, less one for each application. A large catalog's tables take turns. */
const CALLS_PER_PASS = 36;
const CALLS_AT_LEAST = 12;

/** The ledger says what each table should show. This mends what someone else has changed. */
export function repairTables(selection: Selection, { thorough }: { thorough: boolean }): Stage {
  return async (view, take, earlier) => {
    const moves = earlier.flatMap((result) => (result.kind === 'moved' ? result.move : []));
    const movesOf = groupBy(moves, ({ table }) => table);
    const repair = async (table: PublishedTable, mostFetches: number): Promise<number> => {
      const kind = TABLE_KINDS[table.kind];
      const justMade = movesOf.get(table.name) ?? [];
      const { repairs, calls } = await kind.findDrift(sourcesFor(view, table.name), table, { mostFetches, justMade });
      for (const { step, write } of repairs)
        await take({ steps: [step], act: ({ ports }) => kind.write(ports, write) });
      await take({ act: ({ ledger }) => ledger.saveCache(table.name) });
      return calls;
    };
    const tables = publishedTables(view, selection);
    if (thorough) return eachIsolated(tables, tableSubject, (table) => repair(table, Infinity).then(() => []));

    let budget = Math.max(CALLS_AT_LEAST, CALLS_PER_PASS - view.catalog.applications.size);
    let count = view.ledger.records.deployment?.tablesChecked ?? 0;
    const failures: Failure[] = [];
    for (const table of inTurns(tables, count)) {
      if (budget < CALLS_AT_LEAST / 2) break;
      let calls = 1;
      const check = async (): Promise<never[]> => {
        calls = await repair(table, budget - 4);
        return [];
      };
      failures.push(...(await isolated(tableSubject(table), check)));
      budget -= calls;
      count += 1;
    }
    return [...failures, { kind: 'checked', turns: { tablesChecked: count } }];
  };
}

/** A table whose job has left the catalog is no longer looked after: its owner may well want to drop it. */
function publishedTables({ catalog, ledger }: View, selection: Selection): PublishedTable[] {
  return [...catalog.jobs.values()]
    .flatMap(({ name, outputs }) => (selection.has(name) ? outputs : []))
    .flatMap(({ table }) => {
      const record = ledger.records.tables.get(table);
      return record?.schema && !record.pending ? [{ ...record, schema: record.schema }] : [];
    });
}
