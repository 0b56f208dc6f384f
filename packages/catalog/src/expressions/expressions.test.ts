import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expandForRun } from './expand.ts';
import { escapeTemplate, parseTemplate, usesRunTime } from './parse.ts';

const expand = (template: string, timezone: string, runTime: string | number, cron?: string) => {
  const job = { name: 'report', timezone, ...(cron && { schedule: { cron, timezone, catchUp: 'all' as const } }) };
  return expandForRun(template, job, new Date(runTime).toISOString(), { attempt: 2, commit: 'abc123' });
};

describe('expressions', () => {
  it("gives the run time in the job's zone", () => {
    const template = '${{run.time}} ${{ run.year }}/${{ run.month }}/${{ run.day }} ${{ run.hour }}${{ run.minute }}';
    expect(expand(template, 'Asia/Tokyo', '2026-11-30T17:05Z')).toBe('2026-12-01T02:05:00+09:00 2026/12/01 0205');
    expect(expand('${{ run.time }} ${{ run.attempt }} ${{ git.commit }}', 'UTC', '2026-12-01')).toBe(
      '2026-12-01T00:00:00+00:00 2 abc123',
    );
  });

  it('counts days by the calendar and hours by the clock', () => {
    const template = '${{ run.time - 1d }} ${{ run.time - 24h }}';
    expect(expand(template, 'America/New_York', '2026-03-09T04:00Z')).toBe(
      '2026-03-08T00:00:00-05:00 2026-03-07T23:00:00-05:00',
    );
  });

  it('goes back from a firing that the clocks moved to the firing of the day before', () => {
    expect(expand('${{ run.time - 1d }}', 'America/New_York', '2026-03-08T07:30Z', '30 2 * * *')).toBe(
      '2026-03-07T02:30:00-05:00',
    );
  });

  it('tells the templates that depend on the run time', () => {
    expect(['dt=${{ run.date - 1d }}', '${{ run.attempt }}', 'run.date'].map(usesRunTime)).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('refuses a name that has no value where it is used', () => {
    expect(() => expand('${{ outputs.a.location }}', 'UTC', 0)).toThrow('"outputs.a.location" where it has no value');
  });

  it.each([
    ['a ${{ run.date', 'never closed'],
    ['a ${{ }}', 'empty'],
    ['a ${{ run.dtae }}', 'Did you mean "run.date"?'],
    ['a ${{ output.a.location }}', 'Did you mean "outputs.a.location"?'],
    ['a ${{ inputs.a.path }}', '.location, .locations, .table'],
    ['a ${{ run.date - 1 }}', 'not a duration'],
    ['a ${{ git.commit - 1d }}', 'only the run time takes an offset'],
    ['a ${{ process.exit(1) }}', 'no logic'],
    ['a ${{ constructor }}', 'not a name'],
  ])('says what is wrong with %s, and where', (template, problem) => {
    expect(parseTemplate(template)).toEqual({ ok: false, index: 2, problem: expect.stringContaining(problem) });
  });

  it('carries any text unchanged once it is escaped', () => {
    const text = fc
      .array(fc.constantFrom('$', '{', '}', '${{', '}}', "'", ' run.date ', '$&', '\n'))
      .map((pieces) => pieces.join(''));
    fc.assert(
      fc.property(text, (each) => expand(escapeTemplate(each), 'UTC', 0) === each),
      { seed: 1, numRuns: 500 },
    );
  });

  it('agrees with Intl and a wall calendar on any offset', () => {
    const zones = ['UTC', 'America/New_York', 'Australia/Lord_Howe', 'Asia/Kathmandu', 'America/Santiago'].map(
      (timeZone) => ({
        timeZone,
        format: new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' }),
      }),
    );
    const halfHours = fc.nat(2 * 365 * 48).map((count) => Date.parse('2026-01-01') + count * 1_800_000);
    const property = fc.property(
      fc.constantFrom(...zones),
      halfHours,
      fc.integer({ min: -400, max: 400 }),
      ({ timeZone, format }, at, count) => {
        const offset = `${count < 0 ? '-' : '+'} ${Math.abs(count)}`;
        const date = new Date(format.format(at).slice(0, 10));
        date.setUTCDate(date.getUTCDate() + count);
        expect(expand(`\${{ run.date ${offset}d }}`, timeZone, at)).toBe(date.toISOString().slice(0, 10));

        const later = expand(`\${{ run.time ${offset}h }}`, timeZone, at);
        expect(Date.parse(later)).toBe(at + count * 3_600_000);
        expect(later.slice(0, 16).replace('T', ' ')).toBe(format.format(at + count * 3_600_000));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 1000 });
  }, 60_000);
});
