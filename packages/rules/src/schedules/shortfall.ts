import { expandForRun, expressionsIn, type Job, type Reference, type Schedule, usesRunTime } from '@runyard/catalog';
import {
  addMs,
  DAY_MS,
  firings,
  type Instant,
  instantAt,
  minuteOf,
  nextFiring,
  parseCron,
  parseTime,
  UserError,
} from '@runyard/core';
import type { Supply } from '../catalog/supplies.ts';
import { SAMPLE_START } from '../samples.ts';

/** A consumer's run time for which its producer's schedule makes nothing. */
export interface Shortfall {
  /** Whether that holds for every run time of a whole year. */
  always: boolean;
  /** Such as `the run at 2026-12-26T02:30 needs dt=2026-12-26`. */
  example: string;
}

const FIRST_TRIES = 8;
/** "Never" needs every run time of a year, and enough of a rare schedule to meet each day of the week. */
const YEAR_MS = 366 * DAY_MS;
const LEAST_TRIES = 28;
const MOST_TRIES = 40_000;
const MOST_PRODUCER_FIRINGS = 20_000;

/** Two rules ask, in each environment, and many jobs share a pair of schedules. */
const answers = new Map<string, Shortfall | undefined>();

/** Tries a consumer's run times against its producer's, the same ones on every day. It keeps quiet where it cannot know. */
export function shortfallOf(job: Job, supply: Supply): Shortfall | undefined {
  const [own, theirs] = [job.schedule, supply.producer.schedule];
  if (!own || !theirs || isPlainlySupplied(own, theirs, supply) || isOfAnEra(supply)) return undefined;
  const { input, output } = supply;
  const question = JSON.stringify([own, theirs, input.partition, input.runs, output.partition]);
  if (!answers.has(question)) {
    const need = input.runs ? needOfSpan(job, input.runs, theirs) : needOfPartition(job, supply, theirs);
    answers.set(question, tryRunTimes(own, need));
  }
  return answers.get(question);
}

function tryRunTimes(own: Schedule, need: Need): Shortfall | undefined {
  const start = addMs(SAMPLE_START, -1);
  const first = (years: number, limit: number): Instant[] => firings(own, start, addMs(start, years * YEAR_MS), limit);

  // One run time from each day of a week shows a producer that rests at weekends, and one from each month a season.
  const days = [1, 2, 3, 4, 5, 6, 7, ...Array.from({ length: 11 }, (_, month) => (month + 1) * 31)];
  const spread = days.flatMap((day) => nextFiring(own, addMs(start, day * DAY_MS)) ?? []);
  const unmet = [...first(2, FIRST_TRIES), ...spread].find((runTime) => !need.isMet(runTime));
  if (unmet === undefined) return undefined;
  const example = `the run at ${minuteOf(unmet, own.timezone)} needs ${need.describe(unmet)}`;
  if (spread.some(need.isMet)) return { always: false, example };
  const year = first(1, MOST_TRIES);
  return {
    always: year.length < MOST_TRIES && ![...year, ...first(LEAST_TRIES, LEAST_TRIES * 12)].some(need.isMet),
    example,
  };
}

/** With a year written out beside the run time, as in a span since a fixed day, one year says nothing of another. */
function isOfAnEra({ input: { runs, partition }, output }: Supply): boolean {
  const isDated = (template: string): boolean => /\b(19|2\d)\d\d/.test(template.replace(/\$\{\{.*?\}\}/g, ''));
  if (runs) return [runs.from, runs.to].some(isDated) && [runs.from, runs.to].some(usesRunTime);
  const templates = [...Object.values(partition), ...output.partition.map(({ value }) => value)];
  return templates.some((template) => isDated(template) && usesRunTime(template));
}

/** The usual cases, told without working out a single firing. */
function isPlainlySupplied(own: Schedule, theirs: Schedule, { input, output }: Supply): boolean {
  if (input.runs) return false;
  const timed = output.partition.filter(({ value }) => usesRunTime(value));
  const isAlike = timed.every(({ key, value }) => input.partition[key.name] === value);
  if (timed.length === 0 || (isAlike && own.cron === theirs.cron && own.timezone === theirs.timezone)) return true;
  const parsed = parseCron(theirs.cron);
  const isDaily = parsed.ok && !parsed.cron.daysOfMonth && !parsed.cron.daysOfWeek && parsed.cron.months.length === 12;
  return isDaily && timed.every(({ key, value }) => DATE.test(value) && DATE.test(input.partition[key.name] ?? ''));
}

const DATE = /^\$\{\{\s*run\.date\s*([+-]\s*\d+d\s*)?\}\}$/;

interface Need {
  isMet: (runTime: Instant) => boolean;
  describe: (runTime: Instant) => string;
}

function needOfSpan(job: Job, runs: { from: string; to: string }, theirs: Schedule): Need {
  const ends = (runTime: Instant): string[] => [runs.from, runs.to].map((end) => expandForRun(end, job, runTime));
  return {
    isMet(runTime) {
      const [from = '', to = ''] = ends(runTime);
      try {
        const after = addMs(parseTime(from, job.timezone).from, -1);
        return firings(theirs, after, parseTime(to, job.timezone).through, 1).length > 0;
      } catch (error) {
        // An end that is no date has a rule of its own.
        if (error instanceof UserError) return true;
        throw error;
      }
    },
    describe: (runTime) => `run times from ${ends(runTime).join(' to ')}`,
  };
}

function needOfPartition(job: Job, { input, producer, output }: Supply, theirs: Schedule): Need {
  const timed = output.partition.filter(({ value }) => usesRunTime(value));
  const [asked, written] = [timed.map(({ key }) => input.partition[key.name] ?? ''), timed.map(({ value }) => value)];
  const spell = (templates: string[], by: Job, runTime: Instant): string =>
    timed.map(({ key }, at) => `${key.name}=${expandForRun(templates[at] ?? '', by, runTime)}`).join('/');
  const madeByDay = new Map<number, Set<string>>();
  let firingsSeen = 0;
  const madeOn = (day: number): Set<string> => {
    let made = madeByDay.get(day);
    if (!made) {
      const runTimes = firings(theirs, instantAt(day * DAY_MS - 1), instantAt((day + 1) * DAY_MS - 1));
      firingsSeen += runTimes.length;
      madeByDay.set(day, (made = new Set(runTimes.map((runTime) => spell(written, producer, runTime)))));
    }
    return made;
  };

  const fields = runReferences(written).map(({ field }) => field);
  const reachDays = fields.some((field) => field !== 'year' && field !== 'month')
    ? 2
    : fields.includes('month')
      ? 33
      : 368;
  // A fixed value, or a key that is missing, does not tell where in time to look.
  const isKnowable = asked.every(usesRunTime);
  const shiftMs = offsetMsOf(asked) - offsetMsOf(written);
  return {
    isMet(runTime) {
      if (!isKnowable) return true;
      const wanted = spell(asked, job, runTime);
      const centre = Math.floor((Date.parse(runTime) + shiftMs) / DAY_MS);
      for (let away = 0; away <= reachDays; away++) {
        if (madeOn(centre - away).has(wanted) || madeOn(centre + away).has(wanted)) return true;
        if (firingsSeen > MOST_PRODUCER_FIRINGS) return true;
      }
      return false;
    },
    describe: (runTime) => spell(asked, job, runTime),
  };
}

export function runReferences(templates: string[]): Extract<Reference, { kind: 'run' }>[] {
  return templates.flatMap(expressionsIn).flatMap(({ reference }) => (reference.kind === 'run' ? [reference] : []));
}

function offsetMsOf(templates: string[]): number {
  const offset = runReferences(templates)[0]?.offset;
  return offset ? offset.days * DAY_MS + offset.ms : 0;
}
