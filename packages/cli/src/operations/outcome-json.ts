import type { ClosedAttempt, Outcome } from '@runyard/reconciler';
import type { Setting } from '@runyard/views';

/** The public form of an outcome. An attempt's record also holds its whole request, which is the ledger's business. */
export function outcomeJson(outcome: Outcome, setting: Setting): object {
  const { ok, timedOut, steps, open, waiting, pending, problems } = outcome;
  const ended = outcome.ended.map(({ attempt, retryAt }) => ({ ...attemptJson(attempt), retryAt }));
  const failed = outcome.failed.map(({ job, runTime, attemptId, ending }) => ({ job, runTime, attemptId, ...ending }));
  return { ...settingJson(setting), ok, timedOut, steps, ended, failed, open, waiting, pending, problems };
}

export function attemptJson({ job, runTime, id, number, ending, checks }: ClosedAttempt): object {
  return { job, runTime, attemptId: id, number, ...ending, checks };
}

export function settingJson({ catalog, commit }: Setting): { environment: string; commit: string } {
  return { environment: catalog.environment.name, commit };
}
