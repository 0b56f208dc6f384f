import { UserError } from '../errors.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from './duration.ts';
import { type Cadence, firings, latestFiring, nextFiring } from './firings.ts';
import { addMs, type Instant, instantAt } from './instant.ts';
import { formatInZone, momentFor } from './zone.ts';

const TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?\s*(?:(Z)|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;

/** A date is that whole day in the zone. A time is one instant, and is read in the zone unless it has an offset. */
export function parseTime(text: string, timezone: string): { from: Instant; through: Instant } {
  const match = TIME.exec(text.trim());
  const hint = 'Write a date such as 2026-12-01, or a time such as 2026-12-01T02:30 or 2026-12-01T02:30:00+09:00.';
  if (!match) throw new UserError(`"${text}" is not a date or a time.`, { hint });

  const [, date, hour, minute = '00', second = '00', fraction = '', utc, sign, offsetHours, offsetMinutes] = match;
  const spelled = `${date}T${hour ?? '00'}:${minute}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}Z`;
  const wallTime = Date.parse(spelled);
  // Date.parse turns 30 February into a day in March.
  if (Number.isNaN(wallTime) || instantAt(wallTime) !== spelled) {
    throw new UserError(`There is no such ${hour === undefined ? 'date' : 'time'} as "${text}".`, { hint });
  }
  if (hour === undefined) {
    const nextDay = momentFor(timezone, wallTime + DAY_MS);
    return { from: instantAt(momentFor(timezone, wallTime)), through: instantAt(nextDay - 1) };
  }
  const offset =
    (Number(offsetHours ?? 0) * HOUR_MS + Number(offsetMinutes ?? 0) * MINUTE_MS) * (sign === '-' ? -1 : 1);
  const instant = instantAt((utc ?? sign) ? wallTime - offset : momentFor(timezone, wallTime));
  return { from: instant, through: instant };
}

/** The run time that `--at` means: by default the latest firing, and for a bare date that day's firing. */
export function runTimeFor(
  job: { name: string; schedule?: Cadence; timezone: string },
  at: string | undefined,
  now: Instant,
): Instant {
  const { schedule, timezone } = job;
  if (at === undefined) {
    return (schedule && latestFiring(schedule, now)) ?? addMs(now, -(Date.parse(now) % SECOND_MS));
  }
  const { from, through } = parseTime(at, timezone);
  if (from === through || !schedule) return from;

  const [first, ...others] = firings(schedule, addMs(from, -1), through);
  if (first === undefined) {
    const nearest = [latestFiring(schedule, from), nextFiring(schedule, through)].filter((time) => time !== undefined);
    throw new UserError(`${job.name} has no run time on ${at}.`, {
      hint: `The nearest are ${nearest.map((time) => formatInZone(time, timezone)).join(' and ')}. To run it off its schedule, give a time of day too.`,
    });
  }
  if (others.length > 0) {
    throw new UserError(`${job.name} has ${others.length + 1} run times on ${at}.`, {
      hint: `Name one, such as ${formatInZone(first, timezone)}, or use backfill for the whole day.`,
    });
  }
  return first;
}
