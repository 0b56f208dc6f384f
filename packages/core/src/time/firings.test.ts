import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { firings, latestFiring, nextFiring } from './firings.ts';

const iso = (time: string | number) => new Date(time).toISOString();
const between = (cron: string, timezone: string, after: string, until: string) =>
  firings({ cron, timezone }, iso(after), iso(until)).map((time) => time.slice(5, 16));

afterEach(() => vi.unstubAllEnvs());

describe('firings', () => {
  it('fires a skipped time of day once, after the gap', () => {
    expect(between('30 2 * * *', 'America/New_York', '2026-03-07', '2026-03-10')).toEqual([
      '03-07T07:30',
      '03-08T07:30',
      '03-09T06:30',
    ]);
  });

  it('fires a repeated time of day once, the first time', () => {
    expect(between('30 1 * * *', 'America/New_York', '2026-11-01', '2026-11-03')).toEqual([
      '11-01T05:30',
      '11-02T06:30',
    ]);
  });

  it('keeps a skipped time on its own date where the gap ends at midnight', () => {
    expect(between('30 23 * * *', 'America/Nuuk', '2026-03-28T12:00Z', '2026-03-29T12:00Z')).toEqual(['03-29T00:30']);
  });

  it('fires an hourly schedule in every real hour', () => {
    expect(between('@hourly', 'America/New_York', '2026-03-08T05:00Z', '2026-03-09T04:00Z')).toHaveLength(23);
    expect(between('@hourly', 'America/New_York', '2026-11-01T04:00Z', '2026-11-02T05:00Z')).toHaveLength(25);
  });

  it("is not moved by the host's own clocks changing", () => {
    vi.stubEnv('TZ', 'Australia/Sydney');
    expect(nextFiring({ cron: '0 * * * *', timezone: 'UTC' }, iso('2025-10-05T02:00Z'))).toBe(iso('2025-10-05T03:00Z'));
  });

  it('matches either day field when both are set', () => {
    const days = between('0 0 15-21 3 5', 'UTC', '2026-01-01', '2027-01-01').map((time) => Number(time.slice(3, 5)));
    expect(days).toEqual([6, 13, 15, 16, 17, 18, 19, 20, 21, 27]);
  });

  it('finds a firing eight years off, and none where there is none', () => {
    const leap = { cron: '0 0 29 2 *', timezone: 'UTC' };
    expect(nextFiring(leap, iso('2096-02-29'))).toBe(iso('2104-02-29'));
    expect(latestFiring(leap, iso('2104-02-28'))).toBe(iso('2096-02-29'));
    expect(nextFiring({ cron: '0 0 30 2 *', timezone: 'UTC' }, iso('2026-01-01'))).toBeUndefined();
  });

  it('gives the oldest few of a long backlog', () => {
    const backlog = firings({ cron: '* * * * *', timezone: 'Europe/Paris' }, iso('1990-01-01'), iso('2026-01-01'), 2);
    expect(backlog).toEqual([iso('1990-01-01T00:01Z'), iso('1990-01-01T00:02Z')]);
  });
});

describe('against a clock that is watched tick by tick', () => {
  const TICK = 15 * 60_000;
  const DAY = 96 * TICK;
  const CHANGES = [
    ['UTC', '2028-02-29'],
    ['Asia/Kathmandu', '2026-12-31'],
    ['America/New_York', '2026-03-08'],
    ['America/New_York', '2026-11-01'],
    ['Europe/London', '2026-10-25'],
    ['Australia/Lord_Howe', '2026-10-04'],
    ['Australia/Lord_Howe', '2026-04-05'],
    ['America/Santiago', '2026-09-06'],
    ['America/Santiago', '2026-04-05'],
    ['Antarctica/Troll', '2026-03-29'],
    ['Pacific/Chatham', '2026-09-27'],
  ].map(([timezone = '', date = '']) => {
    const format = new Intl.DateTimeFormat('sv-SE', { timeZone: timezone, dateStyle: 'short', timeStyle: 'short' });
    const ticks = Array.from({ length: 7 * 96 }, (_, index) => Date.parse(date) - 3 * DAY + index * TICK);
    return {
      timezone,
      ticks: ticks.map((at) => ({ at, reads: Date.parse(`${format.format(at).replace(' ', 'T')}Z`) })),
    };
  });

  const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
  const some = (values: number[]) => fc.option(fc.subarray(values, { minLength: 1 }), { freq: 2 });
  const fields = fc.tuple(
    fc.subarray([0, 15, 30, 45], { minLength: 1 }),
    some(range(0, 23)),
    some(range(1, 31)),
    some(range(1, 12)),
    some(range(0, 7)),
  );

  function watch(
    [minutes, hours, days, months, weekdays]: (number[] | null)[],
    ticks: { at: number; reads: number }[],
  ) {
    const matches = (reads: number) => {
      const clock = new Date(reads);
      const day = days?.includes(clock.getUTCDate());
      const weekday = weekdays?.some((each) => each % 7 === clock.getUTCDay());
      return (
        minutes?.includes(clock.getUTCMinutes()) &&
        (hours?.includes(clock.getUTCHours()) ?? true) &&
        (months?.includes(clock.getUTCMonth() + 1) ?? true) &&
        (days || weekdays ? day === true || weekday === true : true)
      );
    };
    if (!hours || hours.length === 24) return ticks.filter(({ reads }) => matches(reads)).map(({ at }) => at);
    const fired = new Set<number>();
    let latest = Infinity;
    for (const { at, reads } of ticks) {
      for (let skipped = latest + TICK; skipped < reads; skipped += TICK) {
        if (matches(skipped)) fired.add(at + skipped - (latest + TICK));
      }
      if (reads > latest && matches(reads)) fired.add(at);
      latest = latest === Infinity ? reads : Math.max(latest, reads);
    }
    return [...fired].sort((a, b) => a - b);
  }

  it('agrees on every firing, the next and the latest', () => {
    const property = fc.property(
      fields,
      fc.constantFrom(...CHANGES),
      fc.nat(4 * 96),
      (values, { timezone, ticks }, start) => {
        const cadence = { cron: values.map((each) => each?.join(',') ?? '*').join(' '), timezone };
        const after = (ticks[1]?.at ?? 0) + start * TICK;
        const until = after + 2 * DAY;
        const expected = watch(values, ticks)
          .filter((at) => at > after && at <= until)
          .map(iso);

        expect(firings(cadence, iso(after), iso(until))).toEqual(expected);
        if (expected.length === 0) return;
        expect(nextFiring(cadence, iso(after))).toBe(expected[0]);
        expect(latestFiring(cadence, iso(until))).toBe(expected.at(-1));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 600 });
  }, 60_000);
});
