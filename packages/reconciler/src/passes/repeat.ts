import { addMs, msBetween, SECOND_MS } from '@runyard/core';
import { LEASE_MS, LeaseHeld, LeaseLost } from '../lease/lease.ts';
import { isTransient } from './errors.ts';
import { attentionAt, earliest, hasMoreToDo, LONGEST_PAUSE_MS, settlesAt } from './next-pass.ts';
import { outcomeOf, type Outcome } from './outcome.ts';
import { Pass, type Progress } from './pass.ts';
import { pause } from './pause.ts';
import type { RunMatcher } from './selection.ts';
import type { Session } from './session.ts';

export interface Repetition {
  /** Go on until none of the awaited runs is open or can start. */
  wait?: boolean;
  /** Stop waiting after this long. What is open stays open, for the next pass. */
  timeoutMs?: number;
  /** The runs that the operation is about. */
  awaits: RunMatcher;
}

type Work = (pass: Pass) => Promise<void>;

/** Even without `wait`, an application that is being created, started or stopped is given this long. */
const SETTLING_MS = 60 * SECOND_MS;
/** However short the timeout, the first pass outwaits the lease of a process that has crashed. */
const LEAST_PATIENCE_MS = 2 * LEASE_MS;
const MOST_TROUBLED_PASSES = 8;

/** Makes passes, with the lease free in between, for as long as there is reason to. */
export async function repeatPasses(session: Session, repetition: Repetition, work: Work): Promise<Outcome> {
  const { awaits, wait = false, timeoutMs = wait ? undefined : SETTLING_MS } = repetition;
  const deadline = timeoutMs === undefined ? undefined : addMs(session.startedAt, timeoutMs);
  const progress: Progress = { hasDeployed: false, hasAppliedJobs: false };
  const isOver = (): boolean => deadline !== undefined && session.now() >= deadline;
  const remainingMs = (): number | undefined => (deadline ? msBetween(session.now(), deadline) : undefined);
  const firstPatienceMs = Math.max(repetition.timeoutMs ?? Infinity, LEAST_PATIENCE_MS);
  let pass: Pass | undefined;
  for (let troubled = 0; ;) {
    const before = eventfulness(session);
    try {
      const patienceMs = pass ? remainingMs() : firstPatienceMs;
      pass = await session.withLease(() => makePass(session, progress, work), patienceMs);
    } catch (error) {
      if (error instanceof LeaseHeld && pass && isOver()) return outcomeOf(session, pass, awaits, wait);
      const mayRetry = error instanceof LeaseLost || (wait && isTransient(error) && !isOver());
      if (!mayRetry || ++troubled >= MOST_TROUBLED_PASSES) throw error;
      await session.ports.clock.sleep(backoffMs(troubled));
      continue;
    }
    troubled = session.problems.some(({ transient }) => transient) ? troubled + 1 : 0;

    const times = [settlesAt(session, pass, awaits)];
    if (wait) {
      times.push(attentionAt(session, pass, awaits));
      // A write that keeps failing finds the same runs stuck each time, and must not make this spin.
      const wasEventful = eventfulness(session) > before || (pass.hasFoundStuck && session.problems.length === 0);
      if (wasEventful && hasMoreToDo(session, awaits)) times.push(session.now());
      if (troubled > 0 && troubled < MOST_TROUBLED_PASSES) times.push(addMs(session.now(), backoffMs(troubled)));
    }
    const isThrough = times.every((at) => at === undefined);
    if (isThrough || isOver()) return outcomeOf(session, pass, awaits, wait && !isThrough);
    await pause(session, earliest([...times, deadline]));
  }
}

async function makePass(session: Session, progress: Progress, work: Work): Promise<Pass> {
  const pass = new Pass(session, progress);
  await work(pass);
  await session.isolated('ledger', () => session.ledger.saveCache());
  return pass;
}

function backoffMs(troubledPasses: number): number {
  return Math.min(LONGEST_PAUSE_MS, SECOND_MS * 2 ** (troubledPasses - 1));
}

/** Grows whenever a pass has done something that may let a further one do more. */
function eventfulness({ steps, ended }: Session): number {
  return ended.length + steps.filter(({ kind }) => kind === 'queue-runs').length;
}
