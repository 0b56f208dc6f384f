import { outputOf, suggest, UserError, type TableName } from '@runyard/catalog';
import { newId } from '../attempts/ids.ts';
import { requireOwnLedger } from '../definitions/deployment.ts';
import type { Move, SliceRecord, TableRecord, TableSchema, Version } from '../ledger/documents/index.ts';
import { Session, type Context } from '../passes/session.ts';
import type { TableStep } from '../passes/steps.ts';
import { trespass } from '../publishing/claim.ts';
import { finishMove, makeMove } from '../publishing/moves.ts';
import { afterMove } from '../publishing/plan-publication.ts';
import {
  currentVersion,
  describeSlice,
  planReturn,
  planUndo,
  type Repointing,
  type Within,
} from '../publishing/plan-rollback.ts';
import { misfits } from '../publishing/schema.ts';

export interface RollbackOptions {
  table: TableName;
  /** Without it, the table's latest publication is undone. */
  partition?: Record<string, string>;
  /** An attempt's id. Without it, what readers saw before comes back. */
  to?: string;
}

/** Points a table or some of its partitions back at earlier data. It copies nothing. */
export function rollback(
  context: Context,
  options: RollbackOptions,
): Promise<Extract<TableStep, { kind: 'roll-back' }>> {
  const session = new Session(context);
  const { ledger } = session;
  return session.withLease(async () => {
    requireOwnLedger(session);
    const table = outputOf(session.catalog, options.table)?.output.table ?? options.table.toLowerCase();
    await finishMove(session, table);
    const record = publishedTable(session, table);
    const error = trespass(session, await session.ports.tables.getTable(record.name), false);
    if (error) throw error;

    const wanted = wantedValues(record, options.partition ?? {});
    const within: Within = (values) => values.every((value, at) => wanted[at] === undefined || wanted[at] === value);
    const { name } = chooseSlice(record, await ledger.slices(record.name), wanted, within, options.to);
    const stored = await ledger.slice(record.name, name);
    if (!stored) throw new Error(`The slice "${name}" of ${record.name} has vanished.`);
    const before = stored.value;
    const { displaced, pointed } = await repointing(session, before, within, options.to);
    const targets = [...new Set(pointed.map(({ attemptId }) => attemptId))].sort().map((id) => retained(before, id));
    const target = targets.reduce((_, version) => version);

    const move: Move = {
      id: newId(session.ports, before.lastMove.id),
      at: session.now(),
      kind: 'rollback',
      table: record.name,
      slice: name,
      attemptId: target.attemptId,
      jobId: target.jobId,
      runTime: target.runTime,
      requestedBy: session.actor,
      displaced,
      pointed: pointed.map((pointer) => ({ ...pointer, barredThrough: latestAttemptId(session, before) })),
    };
    const slice = afterMove({ ...before, newest: newestAfter(before, move) }, move);
    await makeMove(session, record, {
      slice,
      over: stored,
      schema: await schemaFor(session, record.schema, slice, targets),
      adopt: false,
    });
    const partitions = record.schema.shape.partitionKeys.length === 0 ? 0 : pointed.length;
    const reason = `${session.actor} asked`;
    const step = {
      kind: 'roll-back',
      table: record.name,
      slice: name,
      attemptId: target.attemptId,
      partitions,
      reason,
    } as const;
    session.did(step);
    return step;
  });
}

function publishedTable({ catalog, ledger }: Session, name: TableName): TableRecord & { schema: TableSchema } {
  const record = ledger.table(name);
  if (record?.schema) return { ...record, schema: record.schema };
  const near = outputOf(catalog, name) ? undefined : suggest(name, [...ledger.records.tables.keys()]);
  throw new UserError(`Nothing has been published to ${name}.`, { hint: near && `Did you mean ${near}?` });
}

function wantedValues(
  { name, schema }: TableRecord & { schema: TableSchema },
  partition: Record<string, string>,
): (string | undefined)[] {
  const keys = schema.shape.partitionKeys.map((key) => key.name);
  const given = new Map(Object.entries(partition).map(([key, value]) => [key.toLowerCase(), value]));
  const unknown = [...given.keys()].find((key) => !keys.includes(key));
  if (unknown === undefined) return keys.map((key) => given.get(key));
  throw new UserError(`${name} has no partition key "${unknown}".`, {
    hint: keys.length === 0 ? 'It is not partitioned.' : `Its keys are ${keys.join(', ')}.`,
  });
}

function chooseSlice(
  { name }: TableRecord,
  slices: readonly SliceRecord[],
  wanted: readonly (string | undefined)[],
  within: Within,
  to: string | undefined,
): SliceRecord {
  const matching = slices.filter(({ fixed }) => within(fixed));
  if (to !== undefined) {
    const slice = matching.find(({ versions }) => versions.some(({ attemptId }) => attemptId === to));
    if (slice) return slice;
    throw new UserError(`${name} has no data of the attempt ${to} there.`, {
      hint: 'It has to be an attempt that was published, and that `gc` has not deleted. `runyard history` lists them.',
    });
  }
  if (matching.length > 1 && wanted.some((value) => value !== undefined)) {
    throw new UserError(`That covers ${matching.length} publications of ${name}, and a rollback undoes one.`, {
      hint: `Give every key that the run fixes, as in ${matching.at(-1)?.name ?? ''}.`,
    });
  }
  // By publication and not by move, so that a second rollback stays with the same partition.
  const published = ({ versions }: SliceRecord): string => versions.at(-1)?.moveId ?? '';
  const latest = matching.toSorted((a, b) => published(a).localeCompare(published(b))).at(-1);
  if (!latest) throw new UserError(`Nothing has been published to that partition of ${name}.`);
  return latest;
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

function retained(slice: SliceRecord, attemptId: string): Version {
  const version = slice.versions.find((candidate) => candidate.attemptId === attemptId);
  if (version && !version.collecting) return version;
  throw new UserError(
    `The earlier data of ${describeSlice(slice)}, from the attempt ${attemptId}, has been deleted by \`gc\`.`,
    {
      hint: 'Run the job again for that run time.',
    },
  );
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

function newestAfter(slice: SliceRecord, { displaced, pointed }: Move): SliceRecord['newest'] {
  const gone = new Set(displaced);
  const seen = new Set(
    [...slice.pointers.filter((pointer) => !gone.has(pointer)), ...pointed].map(({ attemptId }) => attemptId),
  );
  const { runTime, attemptId } = slice.versions
    .filter((version) => seen.has(version.attemptId))
    .reduce((a, b) => (a.runTime + a.attemptId > b.runTime + b.attemptId ? a : b));
  return { ...slice.newest, runTime, attemptId };
}

/** A table that is wholly one version again gets that version's columns back. Otherwise the old data has to fit. */
async function schemaFor(
  { ledger }: Session,
  schema: TableSchema,
  slice: SliceRecord,
  targets: readonly Version[],
): Promise<TableSchema> {
  for (const { attemptId, output, commit } of targets) {
    const { shape } = await ledger.manifest(attemptId, output);
    const isAlone = slice.fixed.length === 0 && slice.pointers.every((pointer) => pointer.attemptId === attemptId);
    if (isAlone) return { ...schema, shape, attemptId, commit, retiredColumns: [] };
    const unfit = misfits(shape, schema.shape);
    if (unfit.length > 0) {
      throw new UserError(`The data of the attempt ${attemptId} no longer fits ${slice.table}: ${unfit.join('; ')}.`);
    }
  }
  return schema;
}
