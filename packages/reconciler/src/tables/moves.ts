// What a move does to its slice and its table, in every kind of table.
import type { Instant } from '@runyard/core';
import { latestOf } from '../ids.ts';
import type {
  Attempt,
  AttemptOutput,
  Intent,
  Move,
  Placed,
  Pointer,
  PublishedTable,
  Slice,
  TableRecord,
  Version,
} from '../ledger/documents/index.ts';
import { isGone } from '../ledger/pages/entries.ts';
import { condensed, covering } from '../ledger/pages/periods.ts';
import type { MoveStamp } from './kind.ts';
import { replacesPremature } from './premature.ts';
import { keyOf, versionOf } from './slices.ts';

type SliceChange = Omit<Intent, 'schema' | 'adopt'>;

const WHY_GONE = { drop: 'dropped', expire: 'expired', publish: 'replaced', rollback: 'replaced' } as const;
/** Enough to keep a backfill's run times apart from the schedule's. */
const MOST_PERIODS = 4;

/**
 * Moves the pointers, and starts the retention clock of each version that they leave. `before` needs only the
 * pointers and versions that the move names. It does no harm if it has the move already.
 */
export function afterMove(
  before: Slice | undefined,
  { move, fixed, newest, version }: SliceChange,
  now: Instant,
): Slice {
  const versions = new Map(before?.versions.map((each) => [each.attemptId, each]));
  if (version) versions.set(version.attemptId, { ...version, held: versions.get(version.attemptId)?.held ?? 0 });
  const pointers = new Map(before?.pointers.map((pointer) => [keyOf(pointer), pointer]));
  const gone = new Map(version?.replace === 'all' ? [] : before?.gone.map((pointer) => [keyOf(pointer), pointer]));
  const { partitions = 0, rows = 0 } = before ?? {};
  const totals = { partitions, rows };
  const versionFor = ({ attemptId }: Pointer): Version =>
    versionOf({ table: move.table, name: move.slice, versions: [versions.get(attemptId) ?? []].flat() }, attemptId);
  const count = (pointer: Pointer, by: 1 | -1): void => {
    versions.set(pointer.attemptId, { ...versionFor(pointer), held: versionFor(pointer).held + by });
    totals.partitions += by;
    totals.rows += by * pointer.rows;
  };
  const vacate = (pointer: Pointer): Placed | undefined => {
    const old = pointers.get(keyOf(pointer));
    if (old) count(old, -1);
    pointers.delete(keyOf(pointer));
    return old;
  };

  const why = move.kind !== 'recover' ? WHY_GONE[move.kind] : move.pointed.length > 0 ? 'replaced' : 'dropped';
  for (const { barredThrough, ...pointer } of move.displaced) {
    const old = vacate(pointer);
    if (old) gone.set(keyOf(old), { ...old, barredThrough, gone: { why, moveId: move.id, at: now } });
  }
  for (const pointer of move.pointed) {
    vacate(pointer);
    gone.delete(keyOf(pointer));
    pointers.set(keyOf(pointer), placed(pointer, versionFor(pointer), move.sequence));
    count(pointer, 1);
  }

  const head = { fixed, newest, ...totals, lastMove: factsOf(move) };
  const left = new Set(move.displaced.map(({ attemptId }) => attemptId));
  const withClock = (each: Version): Version => {
    // An empty publication has no pointer, and is what readers see all the same.
    const isSeen = each.held > 0 || (each.attemptId === newest.attemptId && each.rows === 0 && !isGone(head));
    if (isSeen) return each.replacedAt === undefined ? each : { ...each, replacedAt: undefined };
    return each.replacedAt && !left.has(each.attemptId) ? each : { ...each, replacedAt: now, pins: undefined };
  };
  const lists = {
    pointers: [...pointers.values()],
    gone: [...gone.values()],
    versions: [...versions.values()].map(withClock),
  };
  return { table: move.table, name: move.slice, ...head, ...lists };
}

export function placed(
  { values, attemptId, path, rows, files, barredThrough }: Pointer,
  version: Version,
  sequence: number,
): Placed {
  const { location, commit, runTime, cadence, partitions } = version;
  return {
    values,
    attemptId,
    path,
    rows,
    files,
    barredThrough,
    sequence,
    source: { location, commit, runTime, cadence, partitions },
  };
}

export function factsOf({
  id,
  sequence,
  at,
  kind,
  attemptId,
  jobId,
  runTime,
  requestedBy,
  pointed,
}: Move): Slice['lastMove'] {
  const restored = kind === 'rollback' ? [...new Set(pointed.map((pointer) => pointer.attemptId))] : undefined;
  return { id, sequence, at, kind, attemptId, jobId, runTime, requestedBy, restored };
}

/** The table's record once readers see the move. */
export function recordAfter(
  record: TableRecord,
  { move, schema }: Intent,
  before: Slice | undefined,
  after: Slice,
): PublishedTable {
  const isDrop = move.kind === 'drop' || move.kind === 'expire';
  const { runTime, slice } = record.drops && record.drops.runTime > move.runTime ? record.drops : move;
  const drops = isDrop && {
    runTime,
    slice,
    barredThrough: latestOf([record.drops, ...move.displaced].map((each) => each?.barredThrough)) ?? '',
  };
  return {
    ...withChange(record, before, after, move),
    ...(move.sequence > record.sequence && { sequence: move.sequence, moveId: move.id }),
    ...(drops && { drops }),
    schema,
    fixedKeys: after.fixed.length,
    pending: undefined,
  };
}

/** Notes the run times whose staleness, here and downstream, the move may have changed. */
export function withChange(record: TableRecord, before: Slice | undefined, after: Slice, move: Move): TableRecord {
  const isRevised = before !== undefined && move.kind !== 'drop' && move.kind !== 'expire';
  const named = new Set([...move.displaced, ...move.pointed, move].map(({ attemptId }) => attemptId));
  const versions = after.versions.filter(({ attemptId }) => named.has(attemptId));
  if (!isRevised && versions.every(({ reads }) => reads.length === 0)) return record;
  const newest = isRevised ? [before.newest, after.newest] : [];
  const period = covering([...versions, ...newest].map(({ runTime }) => runTime));
  const { changed = [] } = record;
  const alike = [...changed.filter((each) => each.isRevised === isRevised), ...(period ? [period] : [])];
  return {
    ...record,
    revisedAt: isRevised ? move.at : record.revisedAt,
    changed: [
      ...changed.filter((each) => each.isRevised !== isRevised),
      ...condensed(alike, MOST_PERIODS).map((each) => ({ ...each, isRevised })),
    ],
  };
}

/** Whether the attempt's data is newer than the holder's (P4). */
export function beats(attempt: Attempt, output: AttemptOutput, holder: Slice['newest']): boolean {
  // After a schedule moves from 05:50 to 05:40, a rerun of last week has the earlier run time and the same partition.
  const isRerunOnNewSchedule =
    attempt.requestedBy !== undefined && output.keyedByRun && attempt.cadence !== holder.cadence;
  const replacesFuture = attempt.replacesFuture === true && holder.runTime > attempt.main.recordedAt;
  if (isRerunOnNewSchedule || replacesFuture || attempt.runTime === holder.runTime)
    return attempt.id >= holder.attemptId;
  return attempt.runTime > holder.runTime || replacesPremature(attempt, holder);
}

/** What a later attempt has to beat once a rollback is made (P4). It takes the whole slice. */
export function newestAfter(
  slice: Pick<Slice, 'pointers' | 'versions' | 'newest'>,
  { displaced, pointed }: Move,
): Slice['newest'] {
  const gone = new Set(displaced.map(keyOf));
  const seen = new Set(
    [...slice.pointers.filter((pointer) => !gone.has(keyOf(pointer))), ...pointed].map(({ attemptId }) => attemptId),
  );
  const { runTime, attemptId } = slice.versions
    .filter((version) => seen.has(version.attemptId))
    .reduce((a, b) => (a.runTime + a.attemptId > b.runTime + b.attemptId ? a : b));
  return { ...slice.newest, runTime, attemptId };
}

/** The slice with its drops and its rollback also barring those of these attempts that had begun by then (P4). */
export function barring(slice: Slice, attemptIds: readonly string[]): Slice {
  const { kind, id, sequence } = slice.lastMove;
  const raised = (pointer: Placed, moveId = ''): Placed => {
    const through = latestOf(attemptIds.filter((attemptId) => attemptId < moveId)) ?? '';
    return through > (pointer.barredThrough ?? '') ? { ...pointer, barredThrough: through } : pointer;
  };
  return {
    ...slice,
    pointers: slice.pointers.map((each) =>
      kind === 'rollback' && each.sequence === sequence ? raised(each, id) : each,
    ),
    gone: slice.gone.map((each) =>
      each.gone?.why === 'dropped' && each.barredThrough ? raised(each, each.gone.moveId) : each,
    ),
  };
}

/** Takes these pointers from readers. Their files stay until `gc`. */
export function planDrop(
  { table, name, fixed, newest, versions }: Slice,
  pointers: readonly Placed[],
  drop: MoveStamp & Pick<Move, 'requestedBy'> & { kind: 'drop' | 'expire'; barredThrough?: string },
): SliceChange {
  const { barredThrough, ...facts } = drop;
  const latest = pointers.reduce((a, b) => (a.source.runTime > b.source.runTime ? a : b));
  const { attemptId, jobId, runTime } = versionOf({ table, name, versions }, latest.attemptId);
  const displaced = pointers.map((pointer) => ({
    ...pointer,
    barredThrough: barredThrough ?? pointer.barredThrough ?? pointer.attemptId,
  }));
  return { fixed, newest, move: { ...facts, table, slice: name, attemptId, jobId, runTime, displaced, pointed: [] } };
}
