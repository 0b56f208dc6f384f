import { addMs, firings } from '@runyard/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  countRunTimes,
  listRunTimes,
  packRunTimes,
  runTimesAfter,
  splitRunTimes,
  withoutRunTime,
  withRunTime,
} from './run-times.ts';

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

  it('come to the same stretches in whatever order they are added', () => {
    const shuffled = chosen.chain((each) =>
      fc.tuple(fc.constant(each), fc.shuffledSubarray(each.runTimes, { minLength: each.runTimes.length })),
    );
    const property = fc.property(shuffled, ([{ cadence, packed }, order]) => {
      expect(order.reduce((all, runTime) => withRunTime(all, runTime, cadence), [])).toEqual(packed);
    });
    fc.assert(property, SEEDED);
  });

  it('take a run time that is no firing, and are cut anywhere', () => {
    const property = fc.property(chosen, fc.nat(), fc.nat(1), ({ cadence, all, runTimes, packed }, index, ms) => {
      const at = addMs(all[index % all.length], ms);
      expect(listRunTimes(withRunTime(packed, at, cadence))).toEqual([...new Set([...runTimes, at])].sort());
      expect(listRunTimes(runTimesAfter(packed, at))).toEqual(runTimes.filter((other) => other > at));
    });
    fc.assert(property, SEEDED);
  });

  it.each(['UTC', 'Europe/Berlin', 'Australia/Lord_Howe', 'America/St_Johns'])(
    'are counted as they list, in %s',
    (timezone) => {
      for (const cron of ['30 * * * *', '15 2,23 * * 1-5', '0 0 1,31 * *']) {
        const all = firings({ cron, timezone }, '2025-12-30T07:00:00.000Z', '2027-01-02T09:00:00.000Z');
        expect(countRunTimes([{ from: all[0], through: all.at(-1), cron, timezone }]), cron).toBe(all.length);
      }
    },
  );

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
