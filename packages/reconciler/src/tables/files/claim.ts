// Whether a table may be written at all: it has to be ours, and its readers have to survive the change.
import { MARK } from '@runyard/catalog';
import { type Column, UserError } from '@runyard/core';
import type { AttemptOutput } from '../../ledger/documents/index.ts';
import type { ReadOnlyLedger } from '../../ledger/ledger.ts';
import type { LiveTable } from '../../ports/index.ts';
import { type Claim, trespass } from '../claim.ts';
import type { Candidate, TableSources } from '../kind.ts';
import { sliceNameOf } from '../slices.ts';
import { breakingChanges, misfits, sameColumns, shapeOf } from './schema.ts';

export function refusalOf(live: LiveTable | undefined, claim: Claim): UserError | undefined {
  const error = live && trespass(live, claim);
  if (!live || error || MARK.catalog in live.parameters || live.format !== undefined) return error;
  return new UserError(`The table ${live.name} is not a plain table of Parquet, ORC, CSV or JSON files.`, {
    hint: 'Runyard cannot adopt it. Write to another table.',
  });
}

export async function objectionTo(
  { ledger, claim }: TableSources,
  live: LiveTable | undefined,
  { attemptId, output, shape = output.columns && shapeOf(output, output.columns) }: Candidate,
): Promise<string | undefined> {
  const error = refusalOf(live, claim);
  if (error) return `${error.message} ${error.hint ?? ''}`;

  const { schema, fixedKeys = output.fixed.length } = ledger.table(output.table) ?? {};
  const current = schema?.shape ?? (live?.format && { ...live, format: live.format });
  if (!current) return undefined;
  const { partitionKeys } = shapeOf(output, []);
  if (!sameColumns(current.partitionKeys, partitionKeys)) {
    const change = `from (${list(current.partitionKeys)}) to (${list(partitionKeys)})`;
    return `The partition keys of ${output.table} cannot change ${change}. Write to a new table.`;
  }
  // Slices of two depths would overlap, and each would claim the partitions that they share.
  if (fixedKeys !== output.fixed.length) {
    return `A key of ${output.table} cannot move between \`partition\` and \`partitionBy\`. Write to a new table.`;
  }
  if (!shape) return undefined;
  if (schema && attemptId < schema.attemptId) {
    const late = misfits(shape, current);
    return late.length === 0 ? undefined : `${output.table} changed while this attempt ran: ${late.join('; ')}.`;
  }
  const unreadable = misfits(current, shape, schema?.retiredColumns);
  if (unreadable.length > 0 && !(await replacesEverything(ledger, output))) {
    return `The partitions that stay in ${output.table} could no longer be read: ${unreadable.join('; ')}. Write to a new table.`;
  }
  const breaking = breakingChanges(current, shape);
  if (breaking.length === 0 || output.allowBreakingChange) return undefined;
  const advice = 'Once its readers are ready, set `allowBreakingChange: true` on the output.';
  return `The schema of ${output.table} would change incompatibly: ${breaking.join('; ')}. ${advice}`;
}

async function replacesEverything(ledger: ReadOnlyLedger, output: AttemptOutput): Promise<boolean> {
  if (output.replace === 'written' && output.partitionBy.length > 0) return false;
  if (output.fixed.length === 0) return true;
  const record = ledger.table(output.table);
  if (!record || record.inherited) return false;
  const slices = await ledger.slices(record);
  return slices.totals.partitions === ((await slices.one(sliceNameOf(output), { only: [] }))?.partitions ?? 0);
}

function list(columns: readonly Column[]): string {
  return columns.map(({ name, type }) => `${name} ${type}`).join(', ');
}
