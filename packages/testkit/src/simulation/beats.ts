// Schedules that the oracles work out by arithmetic, with neither the product's cron nor the system's time zone data.
import { HOUR_MS, instantAt, MINUTE_MS } from '@runyard/core';

/** `hours` divides 24. Without a zone it is in UTC. */
export interface Beat {
  hours: number;
  minute: number;
  startMs?: number;
  zone?: Zone;
}

/** A time zone around one change of its clocks, with its offsets in hours. */
export interface Zone {
  name: string;
  changesAt: string;
  before: number;
  after: number;
}

const ZONES: Zone[] = [
  { name: 'Europe/Berlin', changesAt: '2026-10-25T01:00:00.000Z', before: 2, after: 1 },
  { name: 'America/St_Johns', changesAt: '2027-03-14T05:30:00.000Z', before: -3.5, after: -2.5 },
];

/** When a history begins. In most, the day changes or the clocks do. */
export const BEGINNINGS = [
  ...['2026-12-01T22:10:00Z', '2026-12-01T22:10:00Z'],
  ...['2026-10-24T23:40:00Z', '2027-03-14T04:40:00Z'],
];

/** The zone whose clocks change within days of then, if there is one. */
export function zoneAround(ms: number): Zone | undefined {
  return ZONES.find(({ changesAt }) => Math.abs(Date.parse(changesAt) - ms) < 200 * HOUR_MS);
}

/** The firings in `after < t <= until`. */
export function beatsIn({ hours, minute, startMs = 0, zone }: Beat, afterMs: number, untilMs: number): number[] {
  const [periodMs, offsetMs] = [hours * HOUR_MS, minute * MINUTE_MS];
  const slackMs = zone ? 4 * HOUR_MS : 0;
  const times: number[] = [];
  const first = Math.floor((afterMs - slackMs - offsetMs) / periodMs) * periodMs + offsetMs;
  for (let wallMs = first; wallMs <= untilMs + slackMs; wallMs += periodMs) {
    times.push(...(zone ? momentsOf(zone, wallMs, hours === 1) : [wallMs]));
  }
  return times.filter((at) => at > afterMs && at <= untilMs && at >= startMs).sort((a, b) => a - b);
}

/** Every hour means every real hour. A time of day comes once: when it first does, or an hour late if it never does. */
function momentsOf({ changesAt, before, after }: Zone, wallMs: number, isHourly: boolean): number[] {
  const [early, late] = [wallMs - before * HOUR_MS, wallMs - after * HOUR_MS];
  const real = [...(early < Date.parse(changesAt) ? [early] : []), ...(late >= Date.parse(changesAt) ? [late] : [])];
  return isHourly ? real : [real[0] ?? early];
}

/** What the zone's clocks read, spelled like an instant. */
export function wallTimeOf(zone: Zone | undefined, instant: string): string {
  return zone
    ? instantAt(Date.parse(instant) + (instant < zone.changesAt ? zone.before : zone.after) * HOUR_MS)
    : instant;
}

export function cronOf({ hours, minute }: Beat): string {
  return `${minute} */${hours} * * *`;
}
