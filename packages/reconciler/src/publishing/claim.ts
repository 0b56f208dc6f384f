// Whether a table may be written at all: it has to be ours, and its readers have to survive the change.
import { outputOf, type TableName } from '@runyard/catalog';
import { type Column, UserError } from '@runyard/core';
import type { Attempt, AttemptOutput, TableShape } from '../ledger/documents/index.ts';
import { describeOwner, ownerOf, ownershipOf } from '../passes/ownership.ts';
import type { Session } from '../passes/session.ts';
import type { LiveTable } from '../ports/index.ts';
import { breakingChanges, misfits, sameColumns } from './schema.ts';
import { sliceNameOf } from './slices.ts';

/** Refuses, before anything runs, a table that we have never published and that someone else has made. */
export async function requireWritable(
  session: Session,
  { table, adopt }: { table: TableName; adopt: boolean },
): Promise<void> {
  if (session.ledger.table(table)?.schema) return;
  await session.once(`writable ${table}`, async () => {
    const error = trespass(session, await session.ports.tables.getTable(table), adopt);
    if (error) throw error;
  });
}

/** The error for writing to this table, if it is not ours to write (P6). */
export function trespass(session: Session, live: LiveTable | undefined, adopt: boolean): UserError | undefined {
  if (!live) return undefined;
  const ownership = ownershipOf(live.parameters, ownerOf(session));
  if (ownership === 'ours') return undefined;
  if (ownership === 'theirs') {
    return new UserError(`The table ${live.name} belongs to ${describeOwner(live.parameters)}.`, {
      hint: 'Write to another table, or give the environment a `databasePrefix`.',
    });
  }
  if (!adopt && !outputOf(session.catalog, live.name)?.output.adopt) {
    return new UserError(`The table ${live.name} exists and does not carry Runyard's mark.`, {
      hint: 'Add `adopt: true` to the output to take it over, or write to another table.',
    });
  }
  if (live.format !== undefined) return undefined;
  return new UserError(`The table ${live.name} is not a plain table of Parquet, ORC, CSV or JSON files.`, {
    hint: 'Runyard cannot adopt it. Write to another table.',
  });
}

/** Why this output, found to have this shape, may not be published, if there is a reason. */
export async function objectionTo(
  session: Session,
  attempt: Attempt,
  output: AttemptOutput,
  shape: TableShape,
): Promise<string | undefined> {
  const live = await session.ports.tables.getTable(output.table);
  const error = trespass(session, live, output.adopt);
  if (error) return `${error.message} ${error.hint ?? ''}`;

  const { schema, fixedKeys = output.fixed.length } = session.ledger.table(output.table) ?? {};
  const current = schema?.shape ?? (live?.format && { ...live, format: live.format });
  if (!current) return undefined;
  if (!sameColumns(current.partitionKeys, shape.partitionKeys)) {
    const change = `from (${list(current.partitionKeys)}) to (${list(shape.partitionKeys)})`;
    return `The partition keys of ${output.table} cannot change ${change}. Write to a new table.`;
  }
  // Slices of two depths would overlap, and each would claim the partitions that they share.
  if (fixedKeys !== output.fixed.length) {
    return `A key of ${output.table} cannot move between \`partition\` and \`partitionBy\`. Write to a new table.`;
  }
  if (schema && attempt.id < schema.attemptId) {
    const late = misfits(shape, current);
    return late.length === 0 ? undefined : `${output.table} changed while this attempt ran: ${late.join('; ')}.`;
  }
  const unreadable = misfits(current, shape, schema?.retiredColumns);
  if (unreadable.length > 0 && !(await replacesEverything(session, output))) {
    return `The partitions that stay in ${output.table} could no longer be read: ${unreadable.join('; ')}. Write to a new table.`;
  }
  const breaking = breakingChanges(current, shape);
  if (breaking.length === 0 || output.allowBreakingChange) return undefined;
  const advice = 'Once its readers are ready, set `allowBreakingChange: true` on the output.';
  return `The schema of ${output.table} would change incompatibly: ${breaking.join('; ')}. ${advice}`;
}

async function replacesEverything(session: Session, output: AttemptOutput): Promise<boolean> {
  if (output.replace === 'written' && output.partitionBy.length > 0) return false;
  if (output.fixed.length === 0) return true;
  const record = session.ledger.table(output.table);
  if (!record || record.inherited) return false;
  return (await session.ledger.slices(output.table)).every(({ name }) => name === sliceNameOf(output));
}

function list(columns: readonly Column[]): string {
  return columns.map(({ name, type }) => `${name} ${type}`).join(', ');
}
