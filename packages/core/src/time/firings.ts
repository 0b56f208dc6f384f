import { UserError } from '../errors.ts';
import { type Cron, neverFires, parseCron } from './cron.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from './duration.ts';
import { type Instant, instantAt } from './instant.ts';
import { momentFor, momentsReading, offsetMsAt, offsetsAround, wallTimeAt } from './zone.ts';

/** A set of firing times. */
export interface Cadence {
  cron: string;
  timezone: string;
}

// When the clocks change, a schedule that names every hour fires in every real hour. Any other names times of day,
// and each of those fires once, at the moment that `momentFor` gives it.

/** The longest wait between two firings: 29 February, across a century that is no leap year. */
const LONGEST_GAP_DAYS = 8 * 366;

/** The firings with `after < t <= until`, oldest first, and no more than `limit` of them. */
export function firings(cadence: Cadence, after: Instant, until: Instant, limit = Infinity): Instant[] {
  const timetable = timetableOf(cadence);
  const [afterMs, untilMs] = [Date.parse(after), Date.parse(until)];
  const found: Instant[] = [];
  if (neverFires(timetable.cron)) return found;
  for (let day = Math.floor(afterMs / DAY_MS); day * DAY_MS <= untilMs; day++) {
    for (const moment of timetable.onUtcDay(day)) {
      if (moment > untilMs || found.length >= limit) return found;
      if (moment > afterMs) found.push(instantAt(moment));
    }
  }
  return found;
}

/** How many `firings` would give, without making them. It stops counting once it is past `enough`. */
export function countFirings(cadence: Cadence, after: Instant, until: Instant, enough = Infinity): number {
  const timetable = timetableOf(cadence);
  const [afterMs, untilMs] = [Date.parse(after), Date.parse(until)];
  let count = 0;
  for (let day = Math.floor(afterMs / DAY_MS); day * DAY_MS <= untilMs && count <= enough; day++) {
    const isWhole = day * DAY_MS > afterMs && (day + 1) * DAY_MS <= untilMs;
    count += isWhole
      ? timetable.countOnUtcDay(day)
      : timetable.onUtcDay(day).filter((moment) => moment > afterMs && moment <= untilMs).length;
  }
  return count;
}

export function nextFiring(cadence: Cadence, after: Instant): Instant | undefined {
  return firings(cadence, after, instantAt(Date.parse(after) + LONGEST_GAP_DAYS * DAY_MS), 1)[0];
}

export function latestFiring(cadence: Cadence, atOrBefore: Instant): Instant | undefined {
  const timetable = timetableOf(cadence);
  if (neverFires(timetable.cron)) return undefined;
  const limitMs = Date.parse(atOrBefore);
  const lastDay = Math.floor(limitMs / DAY_MS);
  for (let day = lastDay; day >= lastDay - LONGEST_GAP_DAYS; day--) {
    const moment = timetable.onUtcDay(day).findLast((candidate) => candidate <= limitMs);
    if (moment !== undefined) return instantAt(moment);
  }
  return undefined;
}

/** The wall time that a firing stands for. It is not what the clocks read if the firing was moved out of a gap. */
export function scheduledWallTime(cadence: Cadence, epochMs: number): number {
  const actual = wallTimeAt(cadence.timezone, epochMs);
  const timetable = timetableOf(cadence);
  if (timetable.names(actual)) return actual;
  const skipped = offsetsAround(cadence.timezone, actual)
    .map((offset) => epochMs + offset)
    .find((wallTime) => timetable.names(wallTime) && momentFor(cadence.timezone, wallTime) === epochMs);
  return skipped ?? actual;
}

/** A cadence's firings day by day. A pass asks about the same few days for thousands of jobs, so they are kept. */
class Timetable {
  readonly cron: Cron;
  readonly #timezone: string;
  readonly #timesOfDay: number[];
  readonly #days = new Map<number, number[]>();

  constructor(cron: Cron, timezone: string) {
    this.cron = cron;
    this.#timezone = timezone;
    this.#timesOfDay = cron.hours.flatMap((hour) => cron.minutes.map((minute) => hour * HOUR_MS + minute * MINUTE_MS));
  }

  names(wallTime: number): boolean {
    const date = Math.floor(wallTime / DAY_MS);
    return this.#firesOn(date) && this.#timesOfDay.includes(wallTime - date * DAY_MS);
  }

  onUtcDay(day: number): number[] {
    let moments = this.#days.get(day);
    if (!moments) {
      const nearby = [day - 1, day, day + 1].flatMap((date) => this.#onLocalDate(date));
      moments = [...new Set(nearby.filter((moment) => Math.floor(moment / DAY_MS) === day))].sort((a, b) => a - b);
      if (this.#days.size > LONGEST_GAP_DAYS) this.#days.clear();
      this.#days.set(day, moments);
    }
    return moments;
  }

  countOnUtcDay(day: number): number {
    const offset = offsetMsAt(this.#timezone, (day - 2) * DAY_MS);
    if (offset !== offsetMsAt(this.#timezone, (day + 3) * DAY_MS)) return this.onUtcDay(day).length;
    // While the clocks do not change, a UTC day is the end of one local date and the start of the next.
    const date = Math.floor((day * DAY_MS + offset) / DAY_MS);
    const early = this.#timesOfDay.filter((time) => time < (day - date) * DAY_MS + offset).length;
    return (this.#firesOn(date) ? this.#timesOfDay.length - early : 0) + (this.#firesOn(date + 1) ? early : 0);
  }

  #onLocalDate(date: number): number[] {
    if (!this.#firesOn(date)) return [];
    const wallTimes = this.#timesOfDay.map((time) => date * DAY_MS + time);
    return this.cron.hours.length === 24
      ? wallTimes.flatMap((wallTime) => momentsReading(this.#timezone, wallTime))
      : wallTimes.map((wallTime) => momentFor(this.#timezone, wallTime));
  }

  #firesOn(date: number): boolean {
    const { months, daysOfMonth, daysOfWeek } = this.cron;
    const calendar = new Date(date * DAY_MS);
    if (!months.includes(calendar.getUTCMonth() + 1)) return false;
    if (!daysOfMonth && !daysOfWeek) return true;
    return daysOfMonth?.includes(calendar.getUTCDate()) === true || daysOfWeek?.includes(calendar.getUTCDay()) === true;
  }
}

const timetables = new Map<string, Timetable>();

function timetableOf({ cron, timezone }: Cadence): Timetable {
  const key = `${timezone} ${cron}`;
  let timetable = timetables.get(key);
  if (!timetable) {
    const parsed = parseCron(cron);
    if (!parsed.ok) throw new UserError(`"${cron}" is not a schedule: ${parsed.problem}`);
    timetable = new Timetable(parsed.cron, timezone);
    timetables.set(key, timetable);
  }
  return timetable;
}
