import { addMs, DAY_MS, latestFiring } from '@runyard/core';
import { isAhead, timeOfId } from '../ids.ts';
import type { Attempt } from '../ledger/documents/index.ts';

/**
 * Whether a fast clock ran the holder before its time, and this is a later attempt for the run time that is really the
 * latest. One that somebody asked for in the future is another matter: its id is earlier than its run time.
 */
export function replacesPremature(attempt: Attempt, holder: { runTime: string; attemptId: string }): boolean {
  const { recordedAt } = attempt.main;
  const seemedDue = holder.runTime <= (timeOfId(holder.attemptId) ?? '');
  if (!seemedDue || !isAhead(holder.runTime, recordedAt) || attempt.id < holder.attemptId) return false;
  const [, cron, timezone] = /^(.+) (\S+)$/.exec(attempt.cadence ?? '') ?? [];
  const latest = cron && timezone ? latestFiring({ cron, timezone }, recordedAt) : undefined;
  return attempt.runTime >= (latest ?? addMs(recordedAt, -DAY_MS));
}
