import { firings } from '@runyard/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { listRunTimes, packRunTimes, splitRunTimes, withoutRunTime } from './run-times.ts';

/** Both have a night on which the clocks change. */
const cadences = fc.constantFrom(
  { cron: '30 * * * *', timezone: 'Europe/Berlin' },
  { cron: '30 2,3 * * *', timezone: 'Europe/Berlin' },
  { cron: '0 */5 * * *', timezone: 'UTC' },
);
const ranges = fc.constantFrom(
  ['2026-03-28T00:00:00.000Z', '2026-03-30T12:00:00.000Z'],
  ['2026-10-24T00:00:00.000Z', '2026-10-26T12:00:00.000Z'],
);
const chosen = fc.tuple(cadences, ranges).chain(([cadence, [from, to]]) => {
  const all = firings(cadence, from, to);
  return fc.subarray(all).map((runTimes) => ({ cadence, all, runTimes, packed: packRunTimes(runTimes, cadence) }));
});
const SEEDED = { seed: 1, numRuns: 100 };

describe('packed run times', () => {
  it('list as they were given', () => {
    fc.assert(
      fc.property(chosen, ({ runTimes, packed }) => void expect(listRunTimes(packed)).toEqual(runTimes)),
      SEEDED,
    );
  });

  it('split anywhere, with none lost or doubled', () => {
    const property = fc.property(chosen, fc.nat(70), ({ runTimes, packed }, count) => {
      const [first, rest] = splitRunTimes(packed, count);
      expect([first, listRunTimes(rest)]).toEqual([runTimes.slice(0, count), runTimes.slice(count)]);
    });
    fc.assert(property, SEEDED);
  });

  it('give up just the one that is taken out', () => {
    const property = fc.property(chosen, fc.nat(), ({ all, runTimes, packed }, index) => {
      const runTime = all[index % all.length];
      const rest = withoutRunTime(packed, runTime);
      const expected = runTimes.includes(runTime) ? runTimes.filter((other) => other !== runTime) : undefined;
      expect(rest && listRunTimes(rest)).toEqual(expected);
    });
    fc.assert(property, SEEDED);
  });
});
