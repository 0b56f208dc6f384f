// What a backfill has left. Its record is written with every attempt, so it holds stretches and not a list.
import { addMs, type Cadence, firings, type Instant } from '@runyard/core';
import type { RunTimes } from '../ledger/documents/index.ts';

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

/** `undefined` if it is not among them. */
export function withoutRunTime(runTimes: RunTimes, runTime: Instant): RunTimes | undefined {
  const at = runTimes.findIndex((item) => lastOf(item) >= runTime);
  const item = runTimes[at];
  const listed = item === undefined ? [] : listRunTimes([item]);
  if (item === undefined || !listed.includes(runTime)) return undefined;
  const others = listed.filter((other) => other !== runTime);
  return runTimes.toSpliced(at, 1, ...(typeof item === 'string' ? [] : packRunTimes(others, item)));
}

export function boundsOf(runTimes: Readonly<RunTimes>): { from: Instant; through: Instant } | undefined {
  const [first, last] = [runTimes[0], runTimes.at(-1)];
  if (first === undefined || last === undefined) return undefined;
  return { from: typeof first === 'string' ? first : first.from, through: lastOf(last) };
}

function lastOf(item: RunTimes[number]): Instant {
  return typeof item === 'string' ? item : item.through;
}
