import {
  DAY_MS,
  formatInZone,
  type Instant,
  instantAt,
  momentFor,
  scheduledWallTime,
  UserError,
  wallTimeAt,
} from '@runyard/core';
import type { Job, Template } from '../model/job.ts';
import { type Expression, OPENING, parseTemplate, type Reference, type RunField } from './parse.ts';

type Clocked = Pick<Job, 'name' | 'timezone' | 'schedule'>;

export interface RunValues {
  attempt?: number;
  commit?: string;
  /** Answers for the names that only a whole attempt knows, such as locations. */
  lookUp?: (reference: Reference) => string | undefined;
}

/** Replaces the expressions that `valueOf` answers for, and leaves the others as written. A value is never read again. */
export function substitute(template: Template, valueOf: (expression: Expression) => string | undefined): string {
  if (!template.includes(OPENING)) return template;
  const parsed = parseTemplate(template);
  if (!parsed.ok) throw new UserError(`An expression cannot be read: ${parsed.problem}`);
  return parsed.parts.map((part) => (part.kind === 'text' ? part.source : (valueOf(part) ?? part.source))).join('');
}

/** A template's value for one run time. It throws on a name that has no value here. */
export function expandForRun(template: Template, job: Clocked, runTime: Instant, extra: RunValues = {}): string {
  return substitute(template, ({ reference, text }) => {
    const value = valueForRun(reference, job, runTime, extra);
    if (value === undefined) throw new UserError(`${job.name} uses "${text}" where it has no value.`);
    return value;
  });
}

function valueForRun(reference: Reference, job: Clocked, runTime: Instant, extra: RunValues): string | undefined {
  if (reference.kind === 'braces') return OPENING;
  if (reference.kind === 'attempt') return extra.attempt?.toString();
  if (reference.kind === 'commit') return extra.commit;
  if (reference.kind !== 'run') return extra.lookUp?.(reference);
  const time = reference.offset ? shift(job, runTime, reference.offset) : runTime;
  return formatInZone(time, job.timezone).slice(...SPAN_IN_ISO_TIME[reference.field]);
}

const SPAN_IN_ISO_TIME: Record<RunField, [start: number, end?: number]> = {
  time: [0],
  date: [0, 10],
  year: [0, 4],
  month: [5, 7],
  day: [8, 10],
  hour: [11, 13],
  minute: [14, 16],
};

/** Days are calendar days, which keep the time of day. Hours, minutes and seconds are elapsed time. */
function shift({ schedule, timezone }: Clocked, runTime: Instant, { days, ms }: { days: number; ms: number }): Instant {
  const epochMs = Date.parse(runTime);
  if (days === 0) return instantAt(epochMs + ms);
  // A day before a 02:30 firing that the clocks moved to 03:30 is 02:30, or a span of run times would lose one.
  const wallTime = schedule ? scheduledWallTime(schedule, epochMs) : wallTimeAt(timezone, epochMs);
  return instantAt(momentFor(timezone, wallTime + days * DAY_MS) + ms);
}

/** Plain data with each of its texts changed, however deep. Keys stay as they are. */
export function mapTexts(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, change));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapTexts(item, change)]));
}
