import type { Instant, UserError } from '@runyard/core';
import type { Subject } from '../events/subjects.ts';
import type { DeploymentRecord, Move } from '../ledger/documents/index.ts';
import { inParallel } from '../parallel.ts';
import type { LiveApplication } from '../ports/index.ts';
import { isIsolable } from './errors.ts';

/** What a stage leaves behind. A subject that is simply done leaves nothing. */
export type Result = Failure | Later | Handover;

/** It holds up its subject, and the rest goes on. */
export interface Failure {
  kind: 'failed';
  subject: Subject;
  error: UserError;
}

/** Come back later. None of these is an error. */
export type Later = { subject: Subject } & (
  | { kind: 'again' } // A further pass may get further at once.
  | { kind: 'settling'; reason: string } // It will be through by itself in moments.
  | { kind: 'blocked'; reason: string } // It waits for job runs to end.
  | { kind: 'coming'; runIds: string[] } // These queued runs wait for something that is under way.
  | { kind: 'due'; at: Instant } // It needs a look by then, even if nothing changes.
);

/** What a later stage of the same pass builds on. */
export type Handover =
  /** Job runs may start on it. Only `plan` leaves out `live`, for one that does not exist yet. */
  | { kind: 'ready'; subject: Subject; live?: LiveApplication }
  /** The ledger may be behind the world for this job, so it starts nothing. */
  | { kind: 'unsure'; subject: Subject }
  /** The table catalog has just been seen to follow it. */
  | { kind: 'moved'; move: Move }
  /** How far a check that takes turns has got. */
  | { kind: 'checked'; turns: Partial<Pick<DeploymentRecord, 'passes' | 'driftCursors' | 'restingCursors'>> };

export function failuresIn(results: readonly Result[]): Failure[] {
  return results.filter((result) => result.kind === 'failed');
}

/** Whether job runs may start on each of the catalog's applications. One that could not be applied is missing. */
export function availabilityIn(results: readonly Result[]): Map<string, Availability> {
  const byName = new Map<string, Availability>();
  for (const result of results) {
    if (result.kind !== 'ready' && result.kind !== 'settling' && result.kind !== 'blocked') continue;
    const { subject } = result;
    if (subject.kind === 'application' && subject.id === undefined) byName.set(subject.name, result);
  }
  return byName;
}

export type Availability = Extract<Result, { kind: 'ready' | 'settling' | 'blocked' }>;

/** Lets a failure hold up only its own subject, by returning it. */
export async function isolated<T>(subject: Subject, work: () => Promise<T[]>): Promise<(T | Failure)[]> {
  try {
    return await work();
  } catch (error) {
    if (!isIsolable(error)) throw error;
    return [{ kind: 'failed', subject, error }];
  }
}

/** Works on several items at once, each isolated from the others. */
export async function eachIsolated<Item, T>(
  items: Iterable<Item>,
  subjectOf: (item: Item) => Subject,
  work: (item: Item) => Promise<T[]>,
): Promise<(T | Failure)[]> {
  return (await inParallel(items, (item) => isolated(subjectOf(item), () => work(item)))).flat();
}

/** The same for looking. What was seen keeps the order of the items. */
export async function observeEach<Item, T>(
  items: Iterable<Item>,
  subjectOf: (item: Item) => Subject,
  observe: (item: Item) => Promise<T>,
): Promise<{ seen: T[]; failures: Failure[] }> {
  const all = await eachIsolated(items, subjectOf, async (item) => [
    { kind: 'seen' as const, seen: await observe(item) },
  ]);
  return {
    seen: all.flatMap((each) => (each.kind === 'seen' ? [each.seen] : [])),
    failures: all.filter((each) => each.kind === 'failed'),
  };
}
