import { subjectOfJob } from '../definitions/jobs.ts';
import type { Attempt } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import { publishAttempt } from '../publishing/publish.ts';
import { advanceAttempt } from './advance.ts';
import { closeAttempt } from './close.ts';
import { awaitedRun, lookUp, openAttempts, openAttemptsOf, type AttemptRef } from './open-attempt.ts';
import { verifyAttempt } from './verify.ts';
import type { RunWatcher } from './watcher.ts';

/** Takes every open attempt as far as it can go: from recorded through running and verifying to published. */
export async function followAttempts(session: Session, watcher: RunWatcher): Promise<void> {
  await session.each(
    openAttempts(session),
    ({ record }) => subjectOfJob(record),
    (open) => advanceAttempt(session, watcher, open),
  );
  await finishAttempts(session, (attempt) => !awaitedRun(attempt));
}

/** A job's attempts finish one by one, so that each is checked against the table as the one before left it. */
export async function finishAttempts(session: Session, matches: (attempt: Attempt) => boolean): Promise<void> {
  const isOver = ({ attempt }: { attempt?: Attempt }): boolean => attempt !== undefined && matches(attempt);
  const records = [...session.ledger.records.jobs.values()].filter(({ runs }) => runs.some(isOver));
  await session.each(records, subjectOfJob, async (record) => {
    const rank = ({ attempt }: { attempt: Attempt }): number =>
      ['ending', 'publishing', 'verifying'].indexOf(attempt.state);
    const over = openAttemptsOf(record).filter(isOver);
    for (const open of over.sort((a, b) => rank(a) - rank(b) || a.attempt.runTime.localeCompare(b.attempt.runTime))) {
      await session.isolated(subjectOfJob(record), () => finish(session, open));
      if (lookUp(session, open)?.attempt.state === 'publishing') return;
    }
  });
}

async function finish(session: Session, ref: AttemptRef): Promise<void> {
  for (let open = lookUp(session, ref); open && !awaitedRun(open.attempt); open = lookUp(session, ref)) {
    const { state, ended } = open.attempt;
    if (ended) await closeAttempt(session, open, ended);
    else if (state === 'publishing') await publishAttempt(session, open);
    else if (state === 'verifying') await verifyAttempt(session, open);
    else throw new Error(`The attempt ${open.attempt.id} is ${state}, and has no outcome.`);
  }
}
