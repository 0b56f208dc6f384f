import type { Instant } from '@runyard/core';
import type { Period } from '../documents/index.ts';

/** The shortest period that covers them all. */
export function covering(items: Iterable<Instant | Period | undefined>): Period | undefined {
  let result: Period | undefined;
  for (const item of items) {
    if (item === undefined) continue;
    const { from, through } = typeof item === 'string' ? { from: item, through: item } : item;
    result ??= { from, through };
    if (from < result.from) result.from = from;
    if (through > result.through) result.through = through;
  }
  return result;
}

export function overlap(a: Period, b: Period): boolean {
  return a.from <= b.through && b.from <= a.through;
}

/** Covers them all with at most that many, by closing the shortest gaps. */
export function condensed(periods: readonly Period[], most: number): Period[] {
  const joined: Period[] = [];
  for (const { from, through } of periods.toSorted((a, b) => a.from.localeCompare(b.from))) {
    const last = joined.at(-1);
    if (!last || last.through < from) joined.push({ from, through });
    else if (last.through < through) last.through = through;
  }
  const gaps = joined.map(({ from }, at) => ({
    at,
    ms: Date.parse(from) - Date.parse(joined[at - 1]?.through ?? from),
  }));
  const widest = gaps.slice(1).sort((a, b) => b.ms - a.ms);
  const starts = [0, ...widest.slice(0, most - 1).map(({ at }) => at)].sort((a, b) => a - b);
  return starts.flatMap((start, at) => covering(joined.slice(start, starts[at + 1])) ?? []);
}
