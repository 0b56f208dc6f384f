// A copy of each job's latest attempts and skips in one object, so that a report needs no listing of the history.
import { isDeepStrictEqual } from 'node:util';
import { gunzipSync, gzipSync } from 'node:zlib';
import pMap from 'p-map';
import * as v from 'valibot';
import type { Store } from '../ports/index.ts';
import { currentVersionOf } from './codec.ts';
import { ClosedAttempt, Count, type JobRecord, Skip } from './documents/index.ts';
import { FORMATS } from './formats.ts';
import type { LedgerReader } from './reader.ts';
import { attemptWithoutRows } from './without-rows.ts';

export const MOST_RECENT = 30;
const MOST_PINS = 20;

/** An attempt without its program's arguments, most of a long span's pins, and any rows that it `quotes` (P10). */
const Abridged = v.object({ ...ClosedAttempt.entries, morePins: Count, quotes: v.boolean() });
export type AbridgedAttempt = v.InferOutput<typeof Abridged>;

/** The attempts are the latest first, and the skips the oldest first. */
const Recent = v.object({ attempts: v.array(Abridged), skips: v.array(Skip) });
export type RecentHistory = v.InferOutput<typeof Recent>;

const Saved = v.object({ ...Recent.entries, mark: v.string() });

type History = Pick<LedgerReader, 'layout' | 'attempts' | 'attempt' | 'skips'>;

/** What a pass has added to one job's history, and the job's record before that. */
export interface Additions {
  before: JobRecord | undefined;
  attempts: ClosedAttempt[];
  skips: Skip[];
}

/** `undefined` unless the copy is known to be as new as this record. */
export async function readRecent(
  store: Pick<Store, 'get'>,
  { layout }: Pick<History, 'layout'>,
  record: JobRecord,
): Promise<RecentHistory | undefined> {
  const object = await store.get(layout.recent(record.id));
  if (!object) return undefined;
  try {
    const { mark, ...recent } = v.parse(Saved, JSON.parse(gunzipSync(object.body).toString()));
    return mark === markOf(record) ? recent : undefined;
  } catch {
    // A damaged copy only costs the reads that it would have saved.
    return undefined;
  }
}

/** Brings the copy up to the record. It reads the history only if the copy was not current before the additions. */
export async function saveRecent(
  store: Pick<Store, 'get' | 'put'>,
  history: History,
  record: JobRecord,
  { before, attempts, skips }: Additions,
): Promise<void> {
  const copy = before && (await readRecent(store, history, before));
  if (copy && attempts.length + skips.length === 0) return;
  const base = copy ?? (await fromHistory(history, record.id, attempts));
  const recent: RecentHistory = {
    attempts: lastOf([...base.attempts, ...attempts.map(abridged)], ({ id }) => id).reverse(),
    skips: lastOf([...base.skips, ...skips], (skip) => history.layout.skip(record.id, skip)),
  };
  await store.put(history.layout.recent(record.id), gzipSync(JSON.stringify({ mark: markOf(record), ...recent })));
}

/** It changes with every write of the record that follows an addition to the history. */
function markOf({ last, lastSkip }: JobRecord): string {
  return JSON.stringify([currentVersionOf(FORMATS.attempt), last?.id, lastSkip]);
}

async function fromHistory(history: History, jobId: string, known: readonly ClosedAttempt[]): Promise<RecentHistory> {
  const entries = lastOf(await history.attempts(jobId), ({ id }) => id).filter(
    (entry) => !known.some(({ id }) => id === entry.id),
  );
  return {
    attempts: await pMap(entries, async (entry) => abridged(await history.attempt(entry)), { concurrency: 4 }),
    skips: await history.skips(jobId, MOST_RECENT),
  };
}

/** In the order of their keys. Of two with one key the first counts, as it does in the history. */
function lastOf<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  const byKey = new Map(items.toReversed().map((item) => [keyOf(item), item]));
  return [...byKey]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .slice(-MOST_RECENT)
    .map(([, item]) => item);
}

function abridged(whole: ClosedAttempt): AbridgedAttempt {
  const attempt = attemptWithoutRows(whole, false);
  const { main, inspection, pins } = attempt;
  const bare = ({
    request: { applicationId, clientToken, name, executionRoleArn },
    ...submission
  }: typeof main): typeof main => ({
    ...submission,
    request: {
      applicationId,
      clientToken,
      name,
      executionRoleArn,
      tags: {},
      jobDriver: { sparkSubmit: { entryPoint: '' } },
    },
  });
  return v.parse(Abridged, {
    ...attempt,
    main: bare(main),
    inspection: inspection && bare(inspection),
    pins: pins.slice(0, MOST_PINS),
    morePins: Math.max(0, pins.length - MOST_PINS),
    quotes: !isDeepStrictEqual([attempt.checks, attempt.ending], [whole.checks, whole.ending]),
  });
}
