import type { TableName } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { tableSubject } from '../../events/subjects.ts';
import type { Result } from '../../pass/results.ts';
import type { Take, View } from '../../pass/stage.ts';
import { PortError } from '../../ports/index.ts';
import { sourcesFor } from '../../tables/claim.ts';
import type { DriftSearch } from '../../tables/kind.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { describeLoss } from '../../tables/slices.ts';
import { catchUp } from '../moves/catch-up.ts';

export interface Turn {
  results: Result[];
  calls: number;
  /** Where its next turn begins, unless this one has reached its end. */
  next?: string;
}

/** Checks one table, or one turn's worth of it, and puts back what someone else has changed. */
export async function repairTable(
  view: View,
  take: Take,
  name: TableName,
  search: Omit<DriftSearch, 'live'>,
): Promise<Turn> {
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
