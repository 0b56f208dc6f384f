// A full queue hands its oldest stuck run times back to the schedule. They stay owed (P5), and newer ones get their turn.
import type { Job } from '@runyard/catalog';
import { addMs, type Cadence, type Instant, nextFiring } from '@runyard/core';
import type { JobChange } from '../../jobs/job-change.ts';
import { BATCH, MOST_QUEUED, queue } from '../../jobs/runs.ts';
import { advance, dueRunTimes } from '../../jobs/spans.ts';
import type { JobRecord, Run, Span } from '../../ledger/documents/index.ts';

/** Stands in for the schedule of a run time that the present one does not have. */
const ANY_MINUTE: Cadence = { cron: '* * * * *', timezone: 'UTC' };

/** A span remembers nothing but the run time, and that to the minute. */
export function mayBeParked({ origin, tried, requestedBy, attempt, waiting, runTime }: Run): boolean {
  const isPlain = (origin === 'schedule' || origin === 'inputs') && tried === 0 && !requestedBy && !attempt;
  return isPlain && waiting?.stuck === true && runTime.endsWith(':00.000Z');
}

export function parkOverflow(change: JobChange, job: Job | undefined): JobChange {
  const { record } = change;
  if (record.runs.length <= MOST_QUEUED) return change;
  const oldestFirst = record.runs.filter(mayBeParked).sort((a, b) => (a.runTime < b.runTime ? -1 : 1));
  const leaving = new Set(oldestFirst.slice(0, record.runs.length - MOST_QUEUED));
  if (leaving.size === 0) return change;
  const cadence = job?.schedule ?? record.spans.at(-1) ?? ANY_MINUTE;
  const parked = record.spans.filter((span) => span.parked);
  for (const { runTime } of leaving) addTo(parked, runTime, cadence);
  parked.sort((a, b) => (a.after < b.after ? -1 : 1));
  const spans = [...parked, ...record.spans.filter((span) => !span.parked)];
  return { ...change, record: { ...record, spans, runs: record.runs.filter((run) => !leaving.has(run)) } };
}

function addTo(spans: Span[], runTime: Instant, cadence: Cadence): void {
  const at = spans.findLastIndex(({ after }) => after < runTime);
  const before = spans[at];
  if (before?.until !== undefined && nextFiring(before, before.until) === runTime) {
    spans[at] = { ...before, until: runTime };
    return;
  }
  const after = addMs(runTime, -1);
  const { cron, timezone } = nextFiring(cadence, after) === runTime ? cadence : ANY_MINUTE;
  spans.splice(at + 1, 0, { cron, timezone, after, until: runTime, except: [], parked: true });
}

/** It leaves a batch of room, or each new run time would push out the one that has just come back. */
export function unpark(change: JobChange, job: Job, room: number, now: Instant): JobChange {
  const { record } = change;
  const parked = record.spans.filter((span) => span.parked);
  const count = Math.min(room, MOST_QUEUED - BATCH - record.runs.length);
  const runTimes = parked.length > 0 && count > 0 ? dueRunTimes(parked, now, count).sort() : [];
  const last = runTimes.at(-1);
  if (last === undefined) return change;
  const spans: JobRecord['spans'] = [...advance(parked, last), ...record.spans.filter((span) => !span.parked)];
  const origin = job.trigger === 'inputs' ? 'inputs' : 'schedule';
  const runs = runTimes
    .filter((runTime) => !record.runs.some((run) => run.runTime === runTime && !run.attempt))
    .map((runTime) => ({ id: `parked-${runTime}`, runTime }));
  return queue({ ...change, record: { ...record, spans } }, origin, runs, 'the queue has room for them again');
}
