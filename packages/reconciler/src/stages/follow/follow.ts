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
import { eachIsolated, isolated, type Result } from '../../pass/results.ts';
import type { Stage, Take, View } from '../../pass/stage.ts';
import { RunWatcher } from '../../pass/watcher.ts';
import { advanceAttempt } from './advance.ts';
import { closeAttempt } from './close.ts';
import { finishMoves } from './moves.ts';
import { publishAttempt } from './publish.ts';
import { verifyAttempt } from './verify.ts';

/** Sends, adopts, cancels or sees the end of the job run that each open attempt waits for. */
const followJobRuns: Stage = (view, take) => {
  const awaited = awaitedRuns(view.ledger.records);
  const watcher = new RunWatcher(view.ports, awaited);
  return eachIsolated(awaited, itsJob, (run) => advanceAttempt(view, take, watcher, run));
};

/** Takes every open attempt as far as it can go: from recorded through running and verifying to published. */
export const FOLLOW: readonly Stage[] = [finishMoves, followJobRuns, finishAttempts((open) => !awaitedRun(open))];

/** For the attempts whose request has just been refused. */
export const closeEnded = finishAttempts((open) => isIn(open, 'ending'));

/** A job's attempts finish one by one, so that each is checked against the table as the one before left it. */
function finishAttempts(isOver: (open: OpenAttempt) => boolean): Stage {
  return (view, take) => {
    const tables = new Mutex();
    const records = [...view.ledger.records.jobs.values()].filter((record) => openAttemptsOf(record).some(isOver));
    return eachIsolated(records, jobSubject, async (record) => {
      const results: Result[] = [];
      for (const open of openAttemptsOf(record).filter(isOver).sort(furthestFirst)) {
        results.push(...(await isolated(jobSubject(record), () => finish(view, take, tables, open))));
        if (isIn(lookUp(view.ledger, open), 'publishing')) break;
      }
      return results;
    });
  };
}

async function finish(view: View, take: Take, tables: Mutex, ref: AttemptRef): Promise<Result[]> {
  const verifying = lookUp(view.ledger, ref);
  if (isIn(verifying, 'verifying')) await verifyAttempt(view, take, verifying);
  const publishing = lookUp(view.ledger, ref);
  const moved = isIn(publishing, 'publishing') ? await publishAttempt(view, take, tables, publishing) : [];
  const ending = lookUp(view.ledger, ref);
  return isIn(ending, 'ending') ? [...moved, ...(await closeAttempt(view, take, ending))] : moved;
}

function furthestFirst({ attempt: a }: OpenAttempt, { attempt: b }: OpenAttempt): number {
  const rank = ({ state }: Attempt): number => ['ending', 'publishing', 'verifying'].indexOf(state);
  return rank(a) - rank(b) || a.runTime.localeCompare(b.runTime);
}
