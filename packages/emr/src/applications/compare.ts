import { isDeepStrictEqual } from 'node:util';
import type { ApplicationSettings } from '@runyard/catalog';
import { defaultAt, isBlock, meaningOf } from './meaning.ts';
import { DEFAULT_QUEUE, resetOf } from './resets.ts';

export interface ApplicationChange {
  /** A top-level field of `UpdateApplication`. */
  field: string;
  /** Whether a started application takes it, it has to be stopped first, or it takes a new application. */
  how: 'live' | 'stopped' | 'replace';
  /** The value for the update, explicit resets included. A started application refuses anything more. */
  send: unknown;
  /** Given where `send` had to be cut down for that. Send this to an application that is stopped. */
  sendWhole?: unknown;
  /** `undefined` is a value that is not set. Live values that sending the block would reset are here too. */
  details: Difference[];
}

interface Difference {
  path: string;
  from: unknown;
  to: unknown;
}

/** Collections that are declared whole, so that an entry which someone else added is drift. */
const DECLARED_WHOLE = /^(runtimeConfiguration\.|initialCapacity\.[^.]+\.workerCount$|networkConfiguration\.)/;
const CONCURRENCY = 'schedulerConfiguration.maxConcurrentRuns';

/**
 * What has to change, by meaning. A field that was never declared is the service's or someone else's, and is left
 * alone. One that was declared before, and is no longer, is reset.
 */
export function compareApplication(
  wanted: ApplicationSettings,
  live: Record<string, unknown>,
  declaredBefore: Record<string, unknown> | undefined,
): ApplicationChange[] {
  const before = declaredBefore ?? {};
  const { releaseLabel } = wanted;
  return Object.keys({ ...wanted, ...before }).flatMap((field): ApplicationChange[] => {
    if (wanted[field] === undefined && before[field] === undefined) return [];
    const send = complete(field, wanted[field] ?? resetOf(field, live[field], releaseLabel));
    const details = differences(field, { wanted: send, live: live[field], before: before[field] }, releaseLabel);
    if (details.length === 0) return [];
    if (isOnlyConcurrency(details) && isBlock(send)) {
      return [{ field, how: 'live', send: { maxConcurrentRuns: send.maxConcurrentRuns }, sendWhole: send, details }];
    }
    return [{ field, how: howToChange(field, details, live), send, details }];
  });
}

/** The service fills in the queue's other field, but an empty block means that there is no queue. */
function complete(field: string, value: unknown): unknown {
  const isQueue = field === 'schedulerConfiguration' && isBlock(value) && Object.keys(value).length > 0;
  return isQueue ? { ...DEFAULT_QUEUE, ...value } : value;
}

function differences(
  field: string,
  values: Record<'wanted' | 'live' | 'before', unknown>,
  releaseLabel: string,
): Difference[] {
  const wanted = meaningOf(field, values.wanted);
  const live = meaningOf(field, complete(field, values.live));
  const before = meaningOf(field, complete(field, values.before));
  const all = [...new Set([...wanted.keys(), ...live.keys()])]
    .map((path) => {
      const fallback = defaultAt(path, releaseLabel);
      return { path, from: live.get(path) ?? fallback, to: wanted.get(path) ?? fallback };
    })
    .filter(({ from, to }) => !isDeepStrictEqual(from, to));
  const isOurs = ({ path }: Difference): boolean =>
    wanted.has(path) || before.has(path) || DECLARED_WHOLE.test(path) || field === 'schedulerConfiguration';
  // A block that is sent is replaced, so one difference of ours takes the others with it.
  return all.some(isOurs) ? all : [];
}

function isOnlyConcurrency(details: Difference[]): boolean {
  return details.every(({ path, from, to }) => path === CONCURRENCY && from !== undefined && to !== undefined);
}

function howToChange(field: string, details: Difference[], live: Record<string, unknown>): ApplicationChange['how'] {
  if (field === 'type') return 'replace';
  if (field === 'maximumCapacity') return 'live';
  if (field !== 'imageConfiguration' && field !== 'workerTypeSpecifications') return 'stopped';
  // A new image reaches a started application only if it has no warm workers and resolves no digest as it starts.
  const images = meaningOf(field, live[field]);
  const resolvesDigest = (path: string): boolean => {
    const flag = path.replace(/imageUri$/, 'applicationLevelDigestResolution');
    return (images.get(flag) ?? defaultAt(flag, String(live.releaseLabel))) === true;
  };
  const warm = meaningOf('initialCapacity', live.initialCapacity).size > 0;
  return !warm && details.every(({ path }) => path.endsWith('.imageUri') && !resolvesDigest(path)) ? 'live' : 'stopped';
}
