import { UserError } from '@runyard/core';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';
import { chooseAttempt, findAttempt, latestFirst, whyNoAttempt, type AttemptChoice } from '../subjects/attempt.ts';
import { findJob } from '../subjects/job.ts';
import { diagnose, type DiagnosisOptions } from './diagnose.ts';
import type { Diagnosis } from './diagnosis.ts';

/** Unless an attempt is chosen, it takes the latest one that is a problem still, and otherwise the latest of all. */
export async function diagnoseJob(
  snapshot: LedgerSnapshot,
  name: string,
  choice: AttemptChoice = {},
  options: DiagnosisOptions = {},
): Promise<Diagnosis> {
  const subject = findJob(snapshot, name);
  const { record } = subject;
  const isChosen = choice.attempt !== undefined || choice.at !== undefined;
  const lastIfFailed = record?.last?.ending.outcome === 'failed' ? [record.last] : [];
  const [failure] = isChosen ? [] : [...lastIfFailed, ...(record?.failures ?? [])].sort(latestFirst);
  const attempt = await (record && failure
    ? findAttempt(snapshot, record.id, failure)
    : chooseAttempt(snapshot, subject, choice));
  if (!attempt) throw new UserError(whyNoAttempt(subject));
  return diagnose(snapshot, attempt, options);
}
