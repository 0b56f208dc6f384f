// A job's spans hold the run times that its schedules still owe. They, and never a trigger, say what is due (P5).
import type { Job, Schedule } from '@runyard/catalog';
import { addMs, firings, type Instant, latestFiring, nextFiring } from '@runyard/core';
import type { Skip, Span } from '../ledger/documents/index.ts';

export function firstSpan(job: Job, now: Instant): Span[] {
  const schedule = ownSchedule(job);
  if (!schedule) return [];
  const first = schedule.start ?? latestFiring(schedule, now);
  return [spanOf(schedule, first === undefined ? now : addMs(first, -1))];
}

/** Ends the old schedule now and begins the new one. It gives the same array if the schedule is the same. */
export function respan(spans: Span[], job: Job | undefined, now: Instant): Span[] {
  const wanted = job && ownSchedule(job);
  const current = spans.find(({ until }) => until === undefined);
  if (current?.cron === wanted?.cron && current?.timezone === wanted?.timezone && current?.start === wanted?.start) {
    return spans;
  }
  const ended = spans.map((span) => ({ ...span, until: span.until ?? now }));
  return wanted ? [...ended, spanOf(wanted, now)] : ended;
}

export function ownSchedule(job: Job): Schedule | undefined {
  return job.trigger === 'schedule' && job.mode === 'batch' ? job.schedule : undefined;
}

/** The oldest run times that are due, at most `limit` of them. */
export function dueRunTimes(spans: readonly Span[], now: Instant, limit: number): Instant[] {
  const due: Instant[] = [];
  for (const span of spans) {
    if (due.length >= limit) break;
    const all = firings(span, span.after, endOf(span, now), limit - due.length + span.except.length);
    const taken = new Set(span.except);
    due.push(...all.filter((runTime) => !taken.has(runTime)));
  }
  return due.slice(0, limit);
}

export function latestDue(spans: readonly Span[], now: Instant): Instant | undefined {
  for (const span of spans.toReversed()) {
    const latest = latestFiring(span, endOf(span, now));
    if (latest !== undefined && latest > span.after) return latest;
  }
  return undefined;
}

/** The ranges of run times that are due up to `through`, without listing them: there may be millions. */
export function dueRanges(spans: readonly Span[], through: Instant): Pick<Skip, 'from' | 'through' | 'cadence'>[] {
  return spans.flatMap((span) => {
    const [from] = dueRunTimes([span], through, 1);
    const last = from === undefined ? undefined : latestFiring(span, endOf(span, through));
    const cadence = { cron: span.cron, timezone: span.timezone };
    return from === undefined || last === undefined ? [] : [{ from, through: last, cadence }];
  });
}

/** The spans without their run times up to `through`. */
export function advance(spans: readonly Span[], through: Instant): Span[] {
  return spans
    .map((span) => ({
      ...span,
      after: through > span.after ? through : span.after,
      except: span.except.filter((runTime) => runTime > through),
    }))
    .filter((span) => span.until === undefined || dueRunTimes([span], span.until, 1).length > 0);
}

/** Leaves out the due run times that someone has asked for by hand, so that the schedule does not run them again. */
export function without(spans: readonly Span[], runTimes: readonly Instant[], now: Instant): Span[] {
  return spans.map((span) => {
    const taken = runTimes.filter(
      (runTime) =>
        runTime > span.after && runTime <= endOf(span, now) && nextFiring(span, addMs(runTime, -1)) === runTime,
    );
    return { ...span, except: [...new Set([...span.except, ...taken])] };
  });
}

function spanOf({ cron, timezone, start }: Schedule, after: Instant): Span {
  return { cron, timezone, start, after: start !== undefined && start > after ? addMs(start, -1) : after, except: [] };
}

function endOf({ until }: Span, now: Instant): Instant {
  return until !== undefined && until < now ? until : now;
}
