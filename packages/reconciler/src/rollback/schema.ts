import { UserError } from '@runyard/core';
import type { SliceRecord, TableSchema, Version } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import { misfits } from '../publishing/schema.ts';
import { isWholeTable } from '../publishing/slices.ts';

/** A table that is wholly one version again gets that version's columns back. Otherwise the old data has to fit. */
export async function schemaFor(
  { ledger }: Session,
  schema: TableSchema,
  slice: SliceRecord,
  targets: readonly Version[],
): Promise<TableSchema> {
  for (const { attemptId, output, commit } of targets) {
    const { shape } = await ledger.manifest(attemptId, output);
    if (isWholeTable(slice, attemptId)) return { ...schema, shape, attemptId, commit, retiredColumns: [] };
    const unfit = misfits(shape, schema.shape);
    if (unfit.length > 0) {
      throw new UserError(`The data of the attempt ${attemptId} no longer fits ${slice.table}: ${unfit.join('; ')}.`);
    }
  }
  return schema;
}
