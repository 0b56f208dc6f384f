// Format 1 kept each slice in a document of its own. They are read into a tree, which the table's next write stores.
import { groupBy } from '@runyard/core';
import * as v from 'valibot';
import { Count, InstantValue, type Intent, Pin, Retention, type Slice, type TableRecord } from '../documents/index.ts';
import { briefly } from '../pages/entries.ts';

const text = v.string();

const Pointer = v.object({
  values: v.array(text),
  attemptId: text,
  path: text,
  rows: Count,
  barredThrough: v.optional(text),
});

const Version = v.object({
  ...{ attemptId: text, jobId: text, output: text, commit: text, location: text, moveId: text },
  runTime: InstantValue,
  rows: Count,
  pins: v.array(Pin),
  replace: v.picklist(['all', 'written']),
  retain: Retention,
  publishedAt: InstantValue,
  replacedAt: v.optional(InstantValue),
  collecting: v.optional(v.boolean()),
});

export const SliceDocument = v.pipe(
  v.object({
    table: text,
    name: text,
    fixed: v.array(text),
    pointers: v.array(Pointer),
    versions: v.array(Version),
    newest: v.object({ runTime: InstantValue, attemptId: text, cadence: v.optional(text) }),
    lastMove: v.object({
      ...{ id: text, table: text, slice: text, attemptId: text, jobId: text },
      at: InstantValue,
      kind: v.picklist(['publish', 'rollback']),
      runTime: InstantValue,
      requestedBy: v.optional(text),
      displaced: v.array(Pointer),
      pointed: v.array(Pointer),
    }),
  }),
  v.check(({ pointers, versions }) => {
    const known = new Set(versions.map(({ attemptId }) => attemptId));
    return pointers.every(({ attemptId }) => known.has(attemptId));
  }, 'A pointer is on a version that the slice does not have'),
);
type SliceDocument = v.InferOutput<typeof SliceDocument>;

export function sliceOf({ pointers, versions, newest, lastMove, ...document }: SliceDocument): Slice {
  const { id, at, kind, attemptId, jobId, runTime, requestedBy, pointed } = lastMove;
  const byAttempt = groupBy(pointers, (pointer) => pointer.attemptId);
  const restored = kind === 'rollback' ? [...new Set(pointed.map((pointer) => pointer.attemptId))] : undefined;
  return {
    ...document,
    newest,
    partitions: pointers.length,
    rows: pointers.reduce((sum, { rows }) => sum + rows, 0),
    lastMove: { id, sequence: 0, at, kind, attemptId, jobId, runTime, requestedBy, restored },
    gone: [],
    pointers: versions.flatMap(({ attemptId, location, commit, runTime }) => {
      const source = { location, commit, runTime, cadence: newest.cadence };
      return (byAttempt.get(attemptId) ?? []).map((pointer) => ({ ...pointer, source, sequence: 0 }));
    }),
    versions: versions.map((version) => ({
      ...version,
      kind: 'files',
      cadence: newest.cadence,
      held: byAttempt.get(version.attemptId)?.length ?? 0,
      ...briefly(version.pins),
      ...(version.replacedAt !== undefined && { pins: undefined }),
    })),
  };
}

/** `undefined` if the move was announced and never made. */
export function intentOf(
  { moveId, schema, adopt }: Exclude<NonNullable<TableRecord['pending']>, Intent>,
  document: SliceDocument | undefined,
): Intent | undefined {
  if (document?.lastMove.id !== moveId) return undefined;
  return { move: { ...document.lastMove, sequence: 0 }, fixed: document.fixed, newest: document.newest, schema, adopt };
}
