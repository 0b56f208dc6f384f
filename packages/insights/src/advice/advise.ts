import { type Instant, UserError } from '@runyard/core';
import { findLogs, logsLocationOf } from '../logs/files.ts';
import { setupOf } from '../remedies/workers.ts';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';
import {
  chooseAttempt,
  closedEntriesOf,
  whyNoAttempt,
  type AnyAttempt,
  type AttemptChoice,
} from '../subjects/attempt.ts';
import { findJob, type JobSubject } from '../subjects/job.ts';
import { profileOf } from './event-log.ts';
import { adviceFor } from './rules/index.ts';
import type { Advice } from './rules/rule.ts';

export interface JobAdvice {
  job: string;
  /** Those whose event logs were read, the latest first. */
  attempts: { attemptId: string; runTime: Instant; durationMs: number; tasks: number }[];
  /** Each piece has its evidence from the latest attempt that shows it. */
  advice: (Advice & { attemptIds: string[] })[];
  notes: string[];
}

/** Reads the event logs of one chosen attempt, or of the latest `runs` that ran the job as it last was. */
export async function advise(
  snapshot: LedgerSnapshot,
  name: string,
  options: AttemptChoice & { runs: number },
): Promise<JobAdvice> {
  const { catalog, ports } = snapshot;
  const subject = findJob(snapshot, name);
  const attempts = await attemptsToRead(snapshot, subject, options);
  if (attempts.length === 0) {
    throw new UserError(
      subject.record?.last ? `${name} has no finished job run to learn from.` : whyNoAttempt(subject),
    );
  }
  const result: JobAdvice = { job: subject.name, attempts: [], advice: [], notes: [] };
  for (const attempt of attempts) {
    const location = logsLocationOf(catalog.environment, attempt.main);
    const profile = location && (await profileOf(ports.store, await findLogs(ports.store, location)));
    if (!profile) {
      result.notes.push(`The attempt ${attempt.id} left no event log${location ? ` in ${location}sparklogs/` : ''}.`);
      continue;
    }
    if (!profile.isWhole) result.notes.push(`The event log of ${attempt.id} is incomplete. What it holds was read.`);
    const { id: attemptId, runTime, application, main } = attempt;
    result.attempts.push({ attemptId, runTime, durationMs: profile.durationMs, tasks: profile.tasks.count });
    for (const piece of adviceFor(profile, setupOf(catalog, subject.job, application, main.request))) {
      const earlier = result.advice.find(({ rule }) => rule === piece.rule);
      if (earlier) earlier.attemptIds.push(attemptId);
      else result.advice.push({ ...piece, attemptIds: [attemptId] });
    }
  }
  return result;
}

async function attemptsToRead(
  snapshot: LedgerSnapshot,
  subject: JobSubject,
  options: AttemptChoice & { runs: number },
): Promise<AnyAttempt[]> {
  if (options.attempt !== undefined || options.at !== undefined) {
    const chosen = await chooseAttempt(snapshot, subject, options);
    return chosen ? [chosen] : [];
  }
  const attempts: AnyAttempt[] = [];
  for (const entry of (await closedEntriesOf(snapshot, subject)).slice(0, options.runs * 10)) {
    const attempt = await snapshot.ledger.attempt(entry);
    if (attempt.main.jobRunId === undefined) continue;
    // What an earlier definition did wrong may have been mended by now.
    if (attempt.fingerprint !== (attempts[0] ?? attempt).fingerprint) break;
    if (attempts.push(attempt) === options.runs) break;
  }
  return attempts;
}
