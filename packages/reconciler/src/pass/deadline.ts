import { addMs } from '@runyard/core';
import { inParallel } from '../parallel.ts';
import type { View } from './stage.ts';

/** Whether work that takes this long would end before the deadline. */
export type HasTime = (ms?: number) => boolean;

/** For work that begins now, and that gets `atLeastMs` wherever the deadline lies. */
export function timeFor({ deadline, ports: { clock } }: View, atLeastMs: number): HasTime {
  const least = addMs(clock.now(), atLeastMs);
  return (ms = 0) => deadline === undefined || addMs(clock.now(), ms) < (deadline > least ? deadline : least);
}

/** Works on several items at once, each of which can hold up the next by `eachMs`. It gives those it had no time for. */
export async function untilDeadline<Item>(
  hasTime: HasTime,
  eachMs: number,
  items: readonly Item[],
  work: (item: Item) => Promise<void>,
): Promise<Item[]> {
  const underWay = new Set<Promise<unknown>>();
  // A worker takes its item only once it may begin, which keeps them in order of precedence.
  const queue = [...items];
  const left: Item[] = [];
  await inParallel(items.keys(), async () => {
    // Those under way may well be quicker than feared.
    while (underWay.size > 0 && !hasTime(underWay.size * eachMs)) await Promise.race(underWay);
    const item = queue.shift();
    if (item === undefined) return;
    if (!hasTime()) return void left.push(item);
    const working = work(item);
    const settled: Promise<unknown> = Promise.allSettled([working]).then(() => underWay.delete(settled));
    underWay.add(settled);
    await working;
  });
  return left;
}
