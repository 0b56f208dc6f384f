// Sets of run times, such as what a backfill has left. A job's record is written often, so it holds stretches.
import { addMs, type Cadence, countFirings, firings, type Instant, latestFiring, nextFiring } from '@runyard/core';
import type { RunTimes } from '../ledger/documents/index.ts';

export type Stretch = Exclude<RunTimes[number], Instant>;

/** Takes some of the cadence's firings, oldest first. */
export function packRunTimes(runTimes: readonly Instant[], { cron, timezone }: Cadence): RunTimes {
  const bounds = boundsOf(runTimes);
  const wanted = new Set(runTimes);
  const stretches: { from: Instant; through: Instant }[] = [];
  let current: (typeof stretches)[number] | undefined;
  for (const firing of bounds ? listRunTimes([{ ...bounds, cron, timezone }]) : []) {
    if (!wanted.has(firing)) current = undefined;
    else if (current) current.through = firing;
    else stretches.push((current = { from: firing, through: firing }));
  }
  return stretches.map(({ from, through }) => (from === through ? from : { from, through, cron, timezone }));
}

export function listRunTimes(runTimes: Readonly<RunTimes>, limit = Infinity): Instant[] {
  const parts: Instant[][] = [];
  let room = limit;
  for (const item of runTimes) {
    if (room <= 0) break;
    const part = typeof item === 'string' ? [item] : firings(item, addMs(item.from, -1), item.through, room);
    parts.push(part);
    room -= part.length;
  }
  return parts.flat();
}

/** The oldest `count`, and what is left. */
export function splitRunTimes(runTimes: RunTimes, count: number): [Instant[], RunTimes] {
  const listed = listRunTimes(runTimes, count + 1);
  const next = listed[count];
  if (next === undefined) return [listed, []];
  const rest = runTimes
    .filter((item) => lastOf(item) >= next)
    .map((item) => (typeof item !== 'string' && item.from < next ? { ...item, from: next } : item));
  return [listed.slice(0, count), rest];
}

export function countRunTimes(runTimes: Readonly<RunTimes>): number {
  return runTimes.reduce(
    (sum, item) => sum + (typeof item === 'string' ? 1 : countFirings(item, addMs(item.from, -1), item.through)),
    0,
  );
}

export function includesRunTime(runTimes: Readonly<RunTimes>, runTime: Instant): boolean {
  const item = runTimes[placeOf(runTimes, runTime)];
  return typeof item === 'object' ? item.from <= runTime && firesAt(item, runTime) : item === runTime;
}

/** Neighbours in the cadence become one stretch. So do any two of its firings after `gapsAfter`, with those between. */
export function withRunTime(runTimes: RunTimes, runTime: Instant, cadence?: Cadence, gapsAfter?: Instant): RunTimes {
  if (includesRunTime(runTimes, runTime)) return runTimes;
  const all = [...runTimesBefore(runTimes, runTime), runTime, ...runTimesAfter(runTimes, runTime)];
  if (!cadence) return all;
  const { cron, timezone } = cadence;
  const fits = (item: RunTimes[number]): boolean =>
    typeof item === 'string' ? firesAt(cadence, item) : item.cron === cron && item.timezone === timezone;
  const place = all.indexOf(runTime);
  for (const at of [place, place - 1]) {
    const [one, next] = [all[at], all[at + 1]];
    if (one === undefined || next === undefined || !fits(one) || !fits(next)) continue;
    const isBridged = gapsAfter !== undefined && lastOf(one) > gapsAfter;
    if (isBridged || nextFiring(cadence, lastOf(one)) === firstOf(next)) {
      all.splice(at, 2, { from: firstOf(one), through: lastOf(next), cron, timezone });
    }
  }
  return all;
}

/** `undefined` if it is not among them. */
export function withoutRunTime(runTimes: RunTimes, runTime: Instant): RunTimes | undefined {
  if (!includesRunTime(runTimes, runTime)) return undefined;
  return [...runTimesBefore(runTimes, runTime), ...runTimesAfter(runTimes, runTime)];
}

export function runTimesAfter(runTimes: RunTimes, bound: Instant): RunTimes {
  const [item, ...rest] = runTimes.slice(placeOf(runTimes, addMs(bound, 1)));
  if (item === undefined) return [];
  if (typeof item === 'string' || item.from > bound) return [item, ...rest];
  return [narrowed({ ...item, from: nextFiring(item, bound) ?? item.through }), ...rest];
}

function runTimesBefore(runTimes: RunTimes, bound: Instant): RunTimes {
  const at = placeOf(runTimes, bound);
  const [item, rest] = [runTimes[at], runTimes.slice(0, at)];
  if (typeof item !== 'object' || item.from >= bound) return rest;
  return [...rest, narrowed({ ...item, through: latestFiring(item, addMs(bound, -1)) ?? item.from })];
}

/** The items that have one of these run times, which are given oldest first, between their ends. */
export function itemsAround(items: RunTimes, runTimes: Readonly<RunTimes>): RunTimes {
  return items.filter((item) => {
    const next = runTimes[placeOf(runTimes, firstOf(item))];
    return next !== undefined && firstOf(next) <= lastOf(item);
  });
}

export function boundsOf(runTimes: Readonly<RunTimes>): { from: Instant; through: Instant } | undefined {
  const [first, last] = [runTimes[0], runTimes.at(-1)];
  if (first === undefined || last === undefined) return undefined;
  return { from: firstOf(first), through: lastOf(last) };
}

/** The index of the first item that does not end before the run time. */
function placeOf(runTimes: Readonly<RunTimes>, runTime: Instant): number {
  let [low, high] = [0, runTimes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lastOf(runTimes[middle] ?? runTime) < runTime) low = middle + 1;
    else high = middle;
  }
  return low;
}

function firesAt(cadence: Cadence, runTime: Instant): boolean {
  return firings(cadence, addMs(runTime, -1), runTime, 1).length > 0;
}

function narrowed(stretch: Stretch): RunTimes[number] {
  return stretch.from === stretch.through ? stretch.from : stretch;
}

function firstOf(item: RunTimes[number]): Instant {
  return typeof item === 'string' ? item : item.from;
}

function lastOf(item: RunTimes[number]): Instant {
  return typeof item === 'string' ? item : item.through;
}
