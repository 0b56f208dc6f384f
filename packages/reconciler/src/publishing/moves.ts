// A move takes three writes. The table's record announces it, the slice's record makes it so, and the table catalog
// follows. After a crash the announcement is what tells the next pass to look (P7).
import type { TableName } from '@runyard/catalog';
import { MINUTE_MS, msBetween } from '@runyard/core';
import type { Stored } from '../ledger/document-io.ts';
import type { SliceRecord, TableRecord, TableSchema } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import type { TableDefinition } from '../ports/index.ts';
import { partitionsOf, planPartitions, readPartitions, writePartitions } from './partition-writer.ts';
import { keyOf, versionOf } from './slices.ts';
import { definitionOf, writeTable } from './table-writer.ts';

export async function makeMove(
  session: Session,
  record: TableRecord,
  {
    slice,
    over,
    schema,
    adopt,
  }: { slice: SliceRecord; over: Stored<SliceRecord> | undefined; schema: TableSchema; adopt: boolean },
): Promise<void> {
  const { ledger } = session;
  await ledger.saveTable({ ...record, pending: { slice: slice.name, moveId: slice.lastMove.id, schema, adopt } });
  if (slice !== over?.value) await ledger.saveSlice(slice, over?.version);
  await finishMove(session, record.name, slice);
}

/** Lets readers see the table's announced move, if it has one. */
export async function finishMove(session: Session, table: TableName, known?: SliceRecord): Promise<void> {
  const { ledger } = session;
  const record = ledger.table(table);
  if (!record?.pending) return;
  const { schema, moveId, adopt } = record.pending;
  const slice = known ?? (await ledger.slice(table, record.pending.slice))?.value;
  if (slice?.lastMove.id !== moveId) return ledger.saveTable({ ...record, pending: undefined });

  const move = slice.lastMove;
  const definition = definitionOf(session, record, schema, slice);
  await writeTable(session, definition, { adopt, force: schema.description !== record.schema?.description });
  if (schema.shape.partitionKeys.length > 0) await showPartitions(session, record, definition, slice);
  if (msBetween(move.at, session.now()) > MINUTE_MS) await restartRetention(session, slice);
  await ledger.addMove(move);
  const revisedAt = slice.versions.length > 1 ? move.at : record.revisedAt;
  await ledger.saveTable({ ...record, schema, pending: undefined, revisedAt });
}

/** Readers stayed on the displaced versions for as long as the move was held up, so their retention counts from now. */
async function restartRetention(session: Session, { table, name, lastMove }: SliceRecord): Promise<void> {
  const stored = await session.ledger.slice(table, name);
  if (!stored) return;
  const versions = stored.value.versions.map((version) =>
    (version.replacedAt ?? '') >= lastMove.at ? { ...version, replacedAt: session.now() } : version,
  );
  await session.ledger.saveSlice({ ...stored.value, versions }, stored.version);
}

async function showPartitions(
  session: Session,
  record: TableRecord,
  definition: TableDefinition,
  slice: SliceRecord,
): Promise<void> {
  const { tables } = session.ports;
  const move = slice.lastMove;
  const replacesAll = move.kind === 'publish' && versionOf(slice, move.attemptId).replace === 'all';
  const hasFolders = definition.partitionKeys.length > slice.fixed.length;
  // Only a table that we took over can have partitions under these keys that the slice does not know of.
  const sweeps = replacesAll && hasFolders && record.inherited;
  const touched = new Map([...move.pointed, ...move.displaced].map((pointer) => [keyOf(pointer), pointer.values]));
  const live = sweeps
    ? (await tables.listPartitions(record.name)).filter(({ values }) =>
        slice.fixed.every((value, at) => values[at] === value),
      )
    : await readPartitions(session, record.name, [...touched.values()]);
  await writePartitions(
    session,
    definition,
    planPartitions(partitionsOf(session, slice, move.pointed), live, () => true),
  );
}
