import { addMs, type Instant, SECOND_MS } from '@runyard/core';
import { itsJob, jobSubject } from '../../events/subjects.ts';
import {
  type AttemptRef,
  awaitedRun,
  awaitedRuns,
  isIn,
  lookUp,
  type OpenAttempt,
  openAttemptsOf,
} from '../../jobs/open-attempt.ts';
import type { Attempt } from '../../ledger/documents/index.ts';
import { Mutex } from '../../parallel.ts';
import { timeFor, untilDeadline } from '../../pass/deadline.ts';
import { eachIsolated, isolated, type Result } from '../../pass/results.ts';
import type { Stage, Take, View } from '../../pass/stage.ts';
import { RunWatcher } from '../../pass/watcher.ts';
import { finishMoves, settle } from '../moves/moves.ts';
import { noteStaleness } from '../moves/staleness.ts';
import { advanceAttempt } from './advance.ts';
import { closeAttempt } from './close.ts';
import { maskRecords } from './mask-records.ts';
import { publishAttempt } from './publish.ts';
import { verifyAttempt } from './verify.ts';

/** EMR Serverless takes one request a second, once its burst is spent. */
const REQUEST_MS = SECOND_MS;
/** What each gets even past the deadline, so that passes with a short timeout still get somewhere. */
const SENDING_MS = 2 * SECOND_MS;
const FINISHING_MS = 10 * SECOND_MS;
/** How long a job run that has ended may go unseen while others are being sent. */
const FOLLOW_EVERY_MS = 5 * SECOND_MS;

/** Cancels, or sees the end of, each job run that has been sent. */
function followSent(isFree: (open: OpenAttempt) => boolean = () => true): Stage {
  return (view, take) => {
    const sent = awaitedRuns(view.ledger.records).filter((run) => run.submission.jobRunId !== undefined && isFree(run));
    const watcher = new RunWatcher(view.ports, sent);
    return eachIsolated(sent, itsJob, (run) => advanceAttempt(view, take, watcher, run));
  };
}

/** Adopts or sends the job run of each request that is only recorded. */
const followUnsent: Stage = async (view, take) => {
  const unsent = awaitedRuns(view.ledger.records).filter(({ submission }) => submission.jobRunId === undefined);
  const watcher = new RunWatcher(view.ports, unsent);
  return (await sendInTurn(view, take, unsent, (run) => advanceAttempt(view, take, watcher, run))).results;
};

/** Takes every open attempt as far as it can go: from recorded through running and verifying to published. */
export const FOLLOW: readonly Stage[] = [
  maskRecords,
  finishMoves,
  followSent(),
  followUnsent,
  finishAttempts((open) => !awaitedRun(open)),
  noteStaleness,
];

/** For the attempts whose request has just been refused. */
export const closeEnded = finishAttempts((open) => isIn(open, 'ending'));

/**
 * Does work that sends a request for each item, and gives the items that the deadline has left over. Requests are paced,
 * so this can take minutes. Meanwhile, and beside it, the other attempts are followed and published.
 */
export async function sendInTurn<Item extends Pick<OpenAttempt, 'record' | 'run'>>(
  view: View,
  take: Take,
  items: readonly Item[],
  send: (item: Item) => Promise<Result[]>,
): Promise<{ results: Result[]; left: Item[] }> {
  const { clock } = view.ports;
  const results: Result[] = [];
  const inHand = new Set(items.map(keyOf));
  const isFree = (open: OpenAttempt): boolean => !inHand.has(keyOf(open));
  let following: Promise<void> = Promise.resolve();
  let followAt: Instant | undefined = addMs(clock.now(), FOLLOW_EVERY_MS);
  const follow = async (): Promise<void> => {
    followAt = undefined;
    for (const stage of [followSent(isFree), finishAttempts((open) => isFree(open) && !awaitedRun(open), SENDING_MS)]) {
      results.push(...(await stage(view, take, [])));
    }
    followAt = addMs(clock.now(), FOLLOW_EVERY_MS);
  };
  const sending = untilDeadline(timeFor(view, SENDING_MS), REQUEST_MS, items, async (item) => {
    results.push(...(await isolated(itsJob(item), () => send(item))));
    inHand.delete(keyOf(item));
    const isDue = inHand.size > 0 && followAt !== undefined && followAt <= clock.now();
    // Its failure is met below.
    if (isDue) (following = follow()).catch(() => undefined);
  });
  // No write may outlive the lease that covers it.
  const left = await sending.finally(() => following);
  return { results: [...results, ...left.map((item): Result => ({ kind: 'again', subject: itsJob(item) }))], left };
}

function keyOf({ record, run }: Pick<OpenAttempt, 'record' | 'run'>): string {
  return `${record.id} ${run.id}`;
}

/** A job's attempts finish one by one, so that each is checked against the table as the one before left it. */
function finishAttempts(isOver: (open: OpenAttempt) => boolean, atLeastMs = FINISHING_MS): Stage {
  return (view, take) => {
    const tables = new Mutex();
    const hasTime = timeFor(view, atLeastMs);
    const records = [...view.ledger.records.jobs.values()].filter((record) => openAttemptsOf(record).some(isOver));
    return eachIsolated(records, jobSubject, async (record) => {
      const results: Result[] = [];
      for (const open of openAttemptsOf(record).filter(isOver).sort(furthestFirst)) {
        if (!hasTime()) break;
        results.push(...(await isolated(jobSubject(record), () => finish(view, take, tables, open))));
        if (isIn(lookUp(view.ledger, open), 'publishing')) break;
      }
      return results;
    });
  };
}

async function finish(view: View, take: Take, tables: Mutex, ref: AttemptRef): Promise<Result[]> {
  const verifying = lookUp(view.ledger, ref);
  const outputs = isIn(verifying, 'verifying') || isIn(verifying, 'publishing') ? verifying.attempt.outputs : [];
  const moved: Result[] = [];
  for (const { table } of outputs) moved.push(...(await tables.hold(table, () => settle(view, take, table))).results);
  if (isIn(verifying, 'verifying')) await verifyAttempt(view, take, verifying);
  const publishing = lookUp(view.ledger, ref);
  if (isIn(publishing, 'publishing')) moved.push(...(await publishAttempt(view, take, tables, publishing)));
  const ending = lookUp(view.ledger, ref);
  return isIn(ending, 'ending') ? [...moved, ...(await closeAttempt(view, take, ending))] : moved;
}

function furthestFirst({ attempt: a }: OpenAttempt, { attempt: b }: OpenAttempt): number {
  const rank = ({ state }: Attempt): number => ['ending', 'publishing', 'verifying'].indexOf(state);
  return rank(a) - rank(b) || a.runTime.localeCompare(b.runTime);
}
