import {
  addMs,
  type Cadence,
  countFirings,
  DAY_MS,
  formatCount,
  type Instant,
  msBetween,
  parseTime,
  UserError,
} from '@runyard/core';
import type { Job, Template } from '../model/job.ts';
import { expandForRun } from './expand.ts';

/** Of the producer, in one input. A year of an hourly producer has 8,784. */
const MOST_SPAN_RUN_TIMES = 20_000;
/** Over all the inputs of one run. */
export const MOST_LOCATIONS = 20_000;
const MOST_YEARS = 100;

/** The bounds of the producer's run times that one run reads. It throws if they are no times, or too far apart. */
export function spanFor(
  job: Job,
  runs: { from: Template; to: Template },
  producer: Cadence,
  runTime: Instant,
): { after: Instant; through: Instant; count: number } {
  const after = addMs(parseTime(expandForRun(runs.from, job, runTime), job.timezone).from, -1);
  const { through } = parseTime(expandForRun(runs.to, job, runTime), job.timezone);
  const hint = 'Shorten the span, or read a table that sums it up.';
  if (msBetween(after, through) > MOST_YEARS * 366 * DAY_MS) {
    throw new SpanTooLong(`The span is longer than the limit of ${MOST_YEARS} years.`, { hint });
  }
  const count = countFirings(producer, after, through, MOST_SPAN_RUN_TIMES);
  if (count <= MOST_SPAN_RUN_TIMES) return { after, through, count };
  throw new SpanTooLong(`The span has more than the limit of ${formatCount(MOST_SPAN_RUN_TIMES)} run times.`, { hint });
}

export class SpanTooLong extends UserError {
  override name = 'SpanTooLong';
}
