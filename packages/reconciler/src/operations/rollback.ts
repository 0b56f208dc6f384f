import { outputOf, type TableName } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { newId } from '../attempts/ids.ts';
import { requireOwnLedger } from '../definitions/deployment.ts';
import type { Move, SliceRecord } from '../ledger/documents/index.ts';
import { Session, type Context } from '../passes/session.ts';
import type { TableStep } from '../passes/steps.ts';
import { trespass } from '../publishing/claim.ts';
import { finishMove, makeMove } from '../publishing/moves.ts';
import { afterMove } from '../publishing/plan-publication.ts';
import { describeSlice } from '../publishing/slices.ts';
import {
  currentVersion,
  newestAfter,
  planReturn,
  planUndo,
  retained,
  type Repointing,
  type Within,
} from '../rollback/plan.ts';
import { schemaFor } from '../rollback/schema.ts';
import { chooseSlice, publishedTable, scopeOf } from '../rollback/target.ts';

export interface RollbackOptions {
  table: TableName;
  /** Without it, the table's latest publication is undone. */
  partition?: Record<string, string>;
  /** An attempt's id. Without it, what readers saw before comes back. */
  to?: string;
}

type RollBack = Extract<TableStep, { kind: 'roll-back' }>;

/** Points a table or some of its partitions back at earlier data. It copies nothing. */
export function rollback(context: Context, options: RollbackOptions): Promise<RollBack> {
  const session = new Session(context);
  return session.withLease(() => rollBack(session, options));
}

async function rollBack(session: Session, { table: asked, partition = {}, to }: RollbackOptions): Promise<RollBack> {
  const { ledger, actor } = session;
  const table = outputOf(session.catalog, asked)?.output.table ?? asked.toLowerCase();
  requireOwnLedger(session);
  await finishMove(session, table);
  const record = publishedTable(session, table);
  const error = trespass(session, await session.ports.tables.getTable(table), false);
  if (error) throw error;

  const scope = scopeOf(record, partition);
  const { name } = chooseSlice(record, await ledger.slices(table), scope, to);
  const stored = await ledger.slice(table, name);
  if (!stored) throw new Error(`The slice "${name}" of ${table} has vanished.`);
  const before = stored.value;
  const { displaced, pointed } = await repointing(session, before, scope.within, to);
  const targets = [...new Set(pointed.map(({ attemptId }) => attemptId))].sort().map((id) => retained(before, id));
  const { attemptId, jobId, runTime } = targets.reduce((_, later) => later);
  const barredThrough = latestAttemptId(session, before);

  const move: Move = {
    id: newId(session.ports, before.lastMove.id),
    at: session.now(),
    kind: 'rollback',
    table,
    slice: name,
    attemptId,
    jobId,
    runTime,
    requestedBy: actor,
    displaced,
    pointed: pointed.map((pointer) => ({ ...pointer, barredThrough })),
  };
  const slice = afterMove({ ...before, newest: newestAfter(before, move) }, move);
  const schema = await schemaFor(session, record.schema, slice, targets);
  await makeMove(session, record, { slice, over: stored, schema, adopt: false });

  const partitions = schema.shape.partitionKeys.length === 0 ? 0 : pointed.length;
  const step: RollBack = { kind: 'roll-back', table, slice: name, attemptId, partitions, reason: `${actor} asked` };
  session.did(step);
  return step;
}

async function repointing(
  { ledger }: Session,
  slice: SliceRecord,
  within: Within,
  to: string | undefined,
): Promise<Repointing> {
  if (to !== undefined) {
    const target = retained(slice, to);
    return planReturn(slice, target, await ledger.manifest(to, target.output), within);
  }
  const current = currentVersion(slice, within);
  if (!current) throw new UserError(`${describeSlice(slice)} has no such partition.`);
  return planUndo(slice, await ledger.move({ table: slice.table, slice: slice.name, id: current.moveId }), within);
}

/** No attempt that has begun by now, in the table's job or a former one, may undo the rollback. */
function latestAttemptId({ catalog, ledger }: Session, slice: SliceRecord): string {
  const writer = outputOf(catalog, slice.table)?.job.name;
  const records = [...ledger.records.jobs.values()].filter(
    ({ id, name }) => name === writer || slice.versions.some(({ jobId }) => jobId === id),
  );
  const ids = [
    ...records.map((record) => record.latestAttemptId ?? ''),
    ...slice.versions.map(({ attemptId }) => attemptId),
  ];
  return ids.reduce((latest, id) => (id > latest ? id : latest));
}
