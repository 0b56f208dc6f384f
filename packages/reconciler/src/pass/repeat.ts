import { addMs, msBetween, SECOND_MS } from '@runyard/core';
import { awaitedRuns } from '../jobs/open-attempt.ts';
import { LEASE_MS, LeaseHeld, LeaseLost } from '../ledger/lease.ts';
import type { RunMatcher } from '../selection.ts';
import { isTransient } from './errors.ts';
import {
  type Aftermath,
  attentionAt,
  earliest,
  hasMoreToDo,
  healthyJobs,
  isSettling,
  LONGEST_PAUSE_MS,
} from './next-pass.ts';
import { type Outcome, outcomeOf } from './outcome.ts';
import { type Context, type Gate, Passes, withCaches } from './pass.ts';
import { pause } from './pause.ts';
import { failuresIn, type Result } from './results.ts';

export interface WaitOptions {
  /** Go on until none of the awaited runs is open or can start. */
  wait?: boolean;
  /** Stop waiting after this long. What is open stays open, and what has not started stays queued, for the next pass. */
  timeoutMs?: number;
}

/** Even without `wait`, an application that is being created, started or stopped is given this long. */
const SETTLING_MS = 60 * SECOND_MS;
/** However short the timeout, the first pass outwaits the lease of a process that has crashed. */
const LEAST_PATIENCE_MS = 2 * LEASE_MS;
const MOST_TROUBLED_PASSES = 8;

/** Makes passes, with the lease free in between, for as long as there is reason to. */
export async function repeatPasses(
  context: Context,
  gate: Gate,
  options: WaitOptions & { awaits: RunMatcher },
): Promise<Outcome> {
  const { awaits, wait = false, timeoutMs = wait ? undefined : SETTLING_MS } = options;
  const { clock, engine } = context.ports;
  const startedAt = clock.now();
  const deadline = timeoutMs === undefined ? undefined : addMs(startedAt, timeoutMs);
  // A pass that nobody waits for starts all that is due, however long that takes.
  const passes = new Passes(context, wait ? deadline : undefined);
  const { journal, view } = passes;
  const isOver = (): boolean => deadline !== undefined && clock.now() >= deadline;
  const remainingMs = (): number | undefined => (deadline ? msBetween(clock.now(), deadline) : undefined);
  const firstPatienceMs = Math.max(options.timeoutMs ?? Infinity, LEAST_PATIENCE_MS);
  const after = (results: Result[]): Aftermath => ({
    jobs: view.ledger.records.jobs,
    results,
    awaits,
    now: clock.now(),
  });
  let results: Result[] | undefined;
  for (let troubled = 0; ;) {
    try {
      results = await passes.make(withCaches(gate), results ? remainingMs() : firstPatienceMs);
    } catch (error) {
      if (error instanceof LeaseHeld && results && isOver()) return outcomeOf(after(results), journal, startedAt, wait);
      const mayRetry = error instanceof LeaseLost || (wait && isTransient(error) && !isOver());
      if (!mayRetry || ++troubled >= MOST_TROUBLED_PASSES) throw error;
      await clock.sleep(backoffMs(troubled));
      continue;
    }
    troubled = failuresIn(results).some(({ error }) => isTransient(error)) ? troubled + 1 : 0;

    const aftermath = after(results);
    const times = [isSettling(aftermath) ? addMs(aftermath.now, engine.pollMs) : undefined];
    if (wait) {
      times.push(attentionAt(aftermath));
      if (hasMoreToDo(aftermath)) times.push(aftermath.now);
      if (troubled > 0 && troubled < MOST_TROUBLED_PASSES) times.push(addMs(aftermath.now, backoffMs(troubled)));
    }
    const isThrough = times.every((at) => at === undefined);
    if (isThrough || isOver()) return outcomeOf(aftermath, journal, startedAt, wait && !isThrough);
    await pause(view.ports, journal, awaitedRuns({ jobs: healthyJobs(aftermath) }), earliest([...times, deadline]));
  }
}

function backoffMs(troubledPasses: number): number {
  return Math.min(LONGEST_PAUSE_MS, SECOND_MS * 2 ** (troubledPasses - 1));
}
