import { outputOf, type TableName } from '@runyard/catalog';
import { addMs, groupBy, type Instant } from '@runyard/core';
import { tableSubject } from '../../events/subjects.ts';
import { eachIsolated, type Result } from '../../pass/results.ts';
import type { Stage, Take, View } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { planDrop } from '../../tables/moves.ts';
import { expiryOf, policySources } from '../deploy/plan-policies.ts';
import { makeMove, settle, stampFor } from '../moves/moves.ts';
import { publishedTable } from '../rollback/target.ts';

/** Of one table in one pass. A long past goes bit by bit, and holds up nothing else. */
const MOST_SLICES = 50;

/** Takes the partitions that are past the deployed `expireAfter` from readers. Where none is, it makes no call. */
export function expirePartitions(selection: Selection, { thorough }: { thorough: boolean }): Stage {
  return (view, take) => {
    const { catalog, ledger, ports } = view;
    const deployed = policySources(ledger.records, catalog, ports.repository.commit);
    const due = [...ledger.records.tables].flatMap(([name, record]) => {
      const expireAfterMs = expiryOf(deployed, name);
      if (expireAfterMs === undefined || !record.schema?.shape.partitionKeys.length) return [];
      const bound = addMs(ports.clock.now(), -expireAfterMs);
      const isDue = record.pages?.some(({ oldest }) => oldest !== undefined && oldest <= bound) ?? true;
      return isDue && selection.has(outputOf(catalog, name)?.job.name ?? '') ? { name, bound } : [];
    });
    return eachIsolated(due, tableSubject, ({ name, bound }) => expire(view, take, name, bound, thorough));
  };
}

async function expire(view: View, take: Take, table: TableName, bound: Instant, thorough: boolean): Promise<Result[]> {
  const { ledger, ports } = view;
  const { live, results } = await settle(view, take, table);
  const refusal = TABLE_KINDS[publishedTable(view, table).kind].refusalOf(live, sourcesFor(view, table).claim);
  if (refusal) throw refusal;
  const found = await (
    await ledger.slicesOf(table)
  ).pointers(({ oldest }) => oldest !== undefined && oldest <= bound, thorough ? Infinity : 2);
  const expired = groupBy(
    found.filter(({ value }) => value.source.runTime <= bound),
    ({ slice }) => slice,
  );
  for (const [name, own] of [...expired].slice(0, thorough ? undefined : MOST_SLICES)) {
    const record = publishedTable(view, table);
    const slice = await (await ledger.slices(record)).one(name, { only: own.map(({ value }) => value.values) });
    if (!slice) throw new Error(`The slice "${name}" of ${table} has vanished.`);
    const change = planDrop(slice, slice.pointers, { ...stampFor(ports, record, slice), kind: 'expire' });
    results.push(...(await makeMove(view, take, record, { ...change, schema: record.schema, adopt: false })));
  }
  return results;
}
