import { DAY_MS, MINUTE_MS, SECOND_MS } from './duration.ts';
import type { Instant } from './instant.ts';

// A "wall time" is what a zone's clocks read, held as the epoch milliseconds at which UTC's clocks read the same.
// Calendar arithmetic on it is plain arithmetic, and the host's zone never comes into it.

interface Zone {
  format: Intl.DateTimeFormat;
  /** The offset at the start of each UTC day asked about. Asking `Intl` is the slow part of all that is done here. */
  dayOffsets: Map<number, number>;
}

const zones = new Map<string, Zone>();

export function isTimezone(name: string): boolean {
  if (name === 'UTC') return true;
  // Newer versions of Node take a bare offset for a zone. Older ones and EventBridge Scheduler do not.
  if (/^[+-]/.test(name)) return false;
  try {
    zoneNamed(name);
    return true;
  } catch {
    return false;
  }
}

/** How far the zone's clocks are ahead of UTC at that moment. */
export function offsetMsAt(timezone: string, epochMs: number): number {
  if (timezone === 'UTC') return 0;
  const zone = zoneNamed(timezone);
  const day = Math.floor(epochMs / DAY_MS);
  const offset = offsetAtStartOf(zone, day);
  return offset === offsetAtStartOf(zone, day + 1) ? offset : readOffset(zone, epochMs);
}

export function wallTimeAt(timezone: string, epochMs: number): number {
  return epochMs + offsetMsAt(timezone, epochMs);
}

/** Every moment at which the clocks read this, oldest first: none if they skip it, two if they repeat it. */
export function momentsReading(timezone: string, wallTime: number): number[] {
  const [before, after] = offsetsAround(timezone, wallTime);
  if (before === after) return [wallTime - before];
  return [wallTime - before, wallTime - after].filter((moment) => wallTimeAt(timezone, moment) === wallTime);
}

/**
 * The one moment that stands for a wall time. A repeated one means its first occurrence. A skipped one moves on by
 * the length of the gap (02:30 becomes 03:30), or back by it where moving on would change its date.
 */
export function momentFor(timezone: string, wallTime: number): number {
  const [first] = momentsReading(timezone, wallTime);
  if (first !== undefined) return first;
  const [before, after] = offsetsAround(timezone, wallTime);
  const keepsDate = Math.floor((wallTime + after - before) / DAY_MS) === Math.floor(wallTime / DAY_MS);
  return wallTime - (keepsDate ? before : after);
}

/** ISO 8601 to the second, with the zone's offset. UTC is `+00:00`, because Python before 3.11 cannot parse `Z`. */
export function formatInZone(instant: Instant, timezone: string): string {
  const epochMs = Date.parse(instant);
  const offset = Math.round(offsetMsAt(timezone, epochMs) / MINUTE_MS) * MINUTE_MS;
  const clock = new Date(epochMs + offset).toISOString().slice(0, 19);
  return `${clock}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

/** Such as `2026-12-01 02:30`, by the clocks of that zone. */
export function minuteOf(instant: Instant, timezone: string): string {
  return formatInZone(instant, timezone).slice(0, 16).replace('T', ' ');
}

export function offsetsAround(timezone: string, wallTime: number): [before: number, after: number] {
  return [offsetMsAt(timezone, wallTime - DAY_MS), offsetMsAt(timezone, wallTime + DAY_MS)];
}

function zoneNamed(timeZone: string): Zone {
  let zone = zones.get(timeZone);
  if (!zone) {
    zone = {
      format: new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
      dayOffsets: new Map(),
    };
    zones.set(timeZone, zone);
  }
  return zone;
}

function offsetAtStartOf(zone: Zone, day: number): number {
  let offset = zone.dayOffsets.get(day);
  if (offset === undefined) {
    offset = readOffset(zone, day * DAY_MS);
    zone.dayOffsets.set(day, offset);
  }
  return offset;
}

function readOffset(zone: Zone, epochMs: number): number {
  const match = /GMT([+\-\u2212])(\d\d):(\d\d)(?::(\d\d))?/.exec(zone.format.format(epochMs));
  if (!match) return 0;
  const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
  return (match[1] === '+' ? seconds : -seconds) * SECOND_MS;
}
