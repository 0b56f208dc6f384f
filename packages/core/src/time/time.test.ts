import { describe, expect, it } from 'vitest';
import { neverFires, parseCron } from './cron.ts';
import { formatDuration, parseDuration } from './duration.ts';
import { parseTime, runTimeFor } from './parse-time.ts';
import { isTimezone } from './zone.ts';

describe('durations', () => {
  it.each([
    ['90s', 90_000, '1m30s'],
    ['1h30m', 5_400_000, '1h30m'],
    ['1h 30m', 5_400_000, '1h30m'],
    ['7d', 604_800_000, '7d'],
    ['0', 0, '0s'],
  ])('reads %s and writes it back', (text, ms, written) => {
    expect(parseDuration(text)).toBe(ms);
    expect(formatDuration(ms)).toBe(written);
  });

  it.each(['', '30', '1.5h', '-1h', '30m1h', '1w', '1M'])('does not take "%s" for one', (text) => {
    expect(parseDuration(text)).toBeUndefined();
  });
});

describe('cron text', () => {
  const read = (text: string) => {
    const parsed = parseCron(text);
    if (!parsed.ok) throw new Error(parsed.problem);
    return parsed.cron;
  };

  it('takes lists, ranges, steps and names', () => {
    expect(read(' 5/20  1,8-12/2 * JAN-mar fri-sun ')).toEqual({
      minutes: [5, 25, 45],
      hours: [1, 8, 10, 12],
      months: [1, 2, 3],
      daysOfWeek: [0, 5, 6],
    });
  });

  it('takes both 0 and 7 for Sunday', () => {
    expect(read('0 0 * * 7')).toEqual(read('@weekly'));
  });

  it('counts a step from a weekday within the week', () => {
    expect(read('0 0 * * 1/2').daysOfWeek).toEqual([1, 3, 5]);
  });

  it.each([
    ['cron(30 2 * * ? *)', "EventBridge's form"],
    ['0 30 2 * * *', 'it has 6 fields, as Quartz'],
    ['30 2 * * ?', 'write "*"'],
    ['0 0 L * *', 'no L, W, # or H'],
    ['0 0 * * 5#3', 'no L, W, # or H'],
    ['60 * * * *', 'must be 0 to 59'],
    ['*/0 * * * *', 'the step'],
    ['*/90 * * * *', 'within one field'],
    ['0 22-2 * * *', 'runs backwards'],
    ['0 1, * * *', 'not a value'],
    ['@reboot', '@hourly'],
    ['TZ=UTC 0 0 * * *', '"timezone"'],
  ])('says what is wrong with %s', (text, problem) => {
    expect(() => read(text)).toThrow(problem);
  });

  it('knows a date that no year has', () => {
    expect(['0 0 30 2 *', '0 0 29 2 *', '0 0 30 2 1'].map((text) => neverFires(read(text)))).toEqual([
      true,
      false,
      false,
    ]);
  });
});

describe('times that people type', () => {
  it('knows zones by their IANA names only', () => {
    expect(['Asia/Tokyo', 'UTC', 'Asia/Tokio', '+09:00'].map(isTimezone)).toEqual([true, true, false, false]);
  });

  it('takes a date for the whole day in the zone, however long that is', () => {
    expect(parseTime('2026-11-01', 'America/New_York')).toEqual({
      from: '2026-11-01T04:00:00.000Z',
      through: '2026-11-02T04:59:59.999Z',
    });
    // Midnight itself is skipped there.
    expect(parseTime('2026-09-06', 'America/Santiago').from).toBe('2026-09-06T04:00:00.000Z');
  });

  it.each(['2026-12-01T02:30', '2026-12-01 02:30:00', '2026-11-30T17:30:00.000Z', '2026-11-30T12:30-0500'])(
    'reads %s in the zone unless it has an offset',
    (text) => {
      expect(parseTime(text, 'Asia/Tokyo').from).toBe('2026-11-30T17:30:00.000Z');
    },
  );

  it.each(['yesterday', '12/01/2026', '2026-02-30', '2026-12-01T25:00'])('refuses %s', (text) => {
    expect(() => parseTime(text, 'UTC')).toThrow(text);
  });

  describe('as a run time', () => {
    const now = '2026-12-03T10:11:12.345Z';
    const job = (cron?: string) => ({
      name: 'report',
      timezone: 'Asia/Tokyo',
      ...(cron && { schedule: { cron, timezone: 'Asia/Tokyo', catchUp: 'all' as const } }),
    });

    it('is by default the latest firing, or now', () => {
      expect(runTimeFor(job('30 2 * * *'), undefined, now)).toBe('2026-12-02T17:30:00.000Z');
      expect(runTimeFor(job(), undefined, now)).toBe('2026-12-03T10:11:12.000Z');
    });

    it("is for a bare date that day's firing, or its start", () => {
      expect(runTimeFor(job('30 2 * * *'), '2026-12-01', now)).toBe('2026-11-30T17:30:00.000Z');
      expect(runTimeFor(job('@daily'), '2026-12-01', now)).toBe('2026-11-30T15:00:00.000Z');
      expect(runTimeFor(job(), '2026-12-01', now)).toBe('2026-11-30T15:00:00.000Z');
    });

    it('does not guess on a day with no firing or with many', () => {
      expect(() => runTimeFor(job('@weekly'), '2026-12-01', now)).toThrow('no run time on 2026-12-01');
      expect(() => runTimeFor(job('@hourly'), '2026-12-01', now)).toThrow('24 run times');
    });
  });
});
