import type { Job, JobCode } from '@runyard/catalog';
import { groupBy, type Instant } from '@runyard/core';
import { isSameWait, needsTurns, observeInputs, resolveInputs, signsOf } from '../../inputs/resolve.ts';
import type { InputSources } from '../../inputs/resolver.ts';
import { alsoBehind, restingAt, waiting } from '../../jobs/waiting.ts';
import type { Run } from '../../ledger/documents/index.ts';
import { digestOf } from '../../pass/turns.ts';
import type { Queued, Start } from './plan-attempt.ts';
import { type Circumstances, type Held, obstacleTo } from './plan-readiness.ts';

/** Sums up what the open records say of the job and of one of its inputs, or of all of them. It costs no call. */
export type Signs = (input: string | undefined) => string;

export function signsFor({ catalog }: Circumstances, job: Job, code: JobCode, sources: InputSources): Signs {
  const known = new Map<string | undefined, string>();
  return (input) => {
    const digest = known.get(input) ?? digestOf([code.fingerprint, job.suspend, signsOf(catalog, job, input, sources)]);
    known.set(input, digest);
    return digest;
  };
}

export function digestOfPins({ code, pins }: Start): string {
  return digestOf([code.fingerprint, pins]);
}

/** The resting runs that would pin just what was found to be gone. Its files are counted again only at their turn. */
export function stillLost(ready: readonly Start[], turns: ReadonlySet<Run>, now: Instant): Held[] {
  const isResting = restingAt(now);
  return ready.flatMap((start) => {
    const { reason = '', seen, lost } = start.run.waiting ?? {};
    const staysPut = lost && seen && isResting(start.run) && !turns.has(start.run) && lost === digestOfPins(start);
    return staysPut ? { ...start, ...waiting(reason, true), lost } : [];
  });
}

/**
 * Leaves out one job's resting runs, but for those whose signs have changed or whose turn it is. Even of those it looks
 * only at the input that they are stuck on, so a busy producer sets off no search for files. `awake` needs a full look.
 */
export async function wake(
  runs: readonly Queued[],
  { code, signs, turns }: { code: JobCode; signs: Signs; turns: ReadonlySet<Run> },
  circumstances: Circumstances,
  sources: InputSources,
): Promise<{ awake: Queued[]; stillStuck: Held[] }> {
  const isResting = restingAt(circumstances.now);
  const isUnchanged = ({ waiting }: Run): boolean =>
    waiting?.seen !== undefined && waiting.seen === signs(waiting.input);
  const stirred = runs.filter(({ run }) => !isResting(run) || turns.has(run) || !isUnchanged(run));
  const inputOf = (queued: Queued): string | undefined =>
    isResting(queued.run) && !obstacleTo(queued, code, circumstances)?.stuck ? queued.run.waiting?.input : undefined;

  const stillStuck = new Map<Queued, Held>();
  for (const [input, group] of groupBy(stirred, inputOf)) {
    const job = group[0]?.job;
    if (input === undefined || !job) continue;
    // Thousands of runs with long spans mostly lack the first thing that they read.
    for (const glance of needsTurns(job, input) ? [false] : [true, false]) {
      const open = group.filter((queued) => !stillStuck.has(queued));
      const runTimes = open.map(({ run }) => run.runTime);
      const sight = await observeInputs(circumstances.catalog, job, runTimes, sources, { only: input, glance });
      for (const queued of open) {
        const found = resolveInputs(sight, queued.run.runTime);
        if (found.kind !== 'waiting' || !found.stuck) continue;
        const noted = queued.run.waiting?.reason ?? '';
        // Its other inputs were not looked at, so what was noted of them stands.
        const held = { ...queued, ...alsoBehind(found, queued.run.waiting?.alsoBehind ?? []) };
        if (isSameWait(noted, found.reason)) stillStuck.set(queued, { ...held, reason: noted });
        else if (!glance) stillStuck.set(queued, held);
      }
    }
  }
  return { awake: stirred.filter((queued) => !stillStuck.has(queued)), stillStuck: [...stillStuck.values()] };
}
