import { addMs, DAY_MS, firings, instantAt } from '@runyard/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scheduleExpressions } from './expressions.ts';

const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];

/** Reads a field as Scheduler's guide describes it, with nothing of the code under test. */
function valuesOf(field: string, least: number, most: number): number[] {
  const value = (text: string) => (WEEKDAYS.includes(text) ? WEEKDAYS.indexOf(text) + 1 : Number(text));
  return field.split(',').flatMap((item) => {
    const [, first = '', operator, second = ''] = /^([\w*?]+)(?:([-/])(\w+))?$/.exec(item)!;
    const isAny = first === '*' || first === '?';
    const from = isAny ? least : value(first);
    const to = operator === '-' ? value(second) : isAny || operator === '/' ? most : from;
    const step = operator === '/' ? Number(second) : 1;
    if (from < least || to > most || from > to) throw new Error(`Scheduler would refuse "${item}"`);
    return Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, index) => from + index * step);
  });
}

function schedulerFirings(expression: string, from: string, days: number): string[] {
  const [, minute = '', hour = '', day = '', month = '', weekday = ''] =
    /^cron\((\S+) (\S+) (\S+) (\S+) (\S+) \*\)$/.exec(expression)!;
  expect([day, weekday].filter((field) => field === '?')).toHaveLength(1);
  expect(expression.length).toBeLessThanOrEqual(256);
  const times = valuesOf(hour, 0, 23).flatMap((h) => valuesOf(minute, 0, 59).map((m) => (h * 60 + m) * 60_000));
  return Array.from({ length: days }, (_, index) => new Date(addMs(from, index * DAY_MS)))
    .filter((date) => valuesOf(month, 1, 12).includes(date.getUTCMonth() + 1))
    .filter((date) => valuesOf(day, 1, 31).includes(date.getUTCDate()))
    .filter((date) => valuesOf(weekday, 1, 7).includes(date.getUTCDay() + 1))
    .flatMap((date) => times.map((ms) => instantAt(date.getTime() + ms)));
}

function unixField(min: number, max: number) {
  const value = fc.integer({ min, max });
  const step = fc.integer({ min: 2, max });
  const range = fc.tuple(value, value).map(([a, b]) => `${Math.min(a, b)}-${Math.max(a, b)}`);
  const item = fc.oneof(
    value.map(String),
    range,
    step.map((n) => `*/${n}`),
    fc.tuple(range, step).map((parts) => parts.join('/')),
  );
  const list = fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join());
  return fc.oneof(fc.constant('*'), list, list);
}

function expectSameFirings(cron: string, days: number) {
  const from = '2028-01-01T00:00:00.000Z';
  const translated = scheduleExpressions(cron).flatMap((expression) => schedulerFirings(expression, from, days));
  const wanted = firings({ cron, timezone: 'UTC' }, addMs(from, -1), addMs(from, days * DAY_MS - 1));
  expect([...new Set(translated)].sort().join()).toBe(wanted.join());
}

it('fires on the same days of a leap year as the catalog does', () => {
  const dates = fc.tuple(unixField(1, 31), unixField(1, 12), unixField(0, 7));
  fc.assert(
    fc.property(dates, (fields) => expectSameFirings(`30 2 ${fields.join(' ')}`, 366)),
    { seed: 5, numRuns: 200 },
  );
});

it('fires at the same times of day as the catalog does', () => {
  const times = fc.tuple(unixField(0, 59), unixField(0, 23));
  fc.assert(
    fc.property(times, (fields) => expectSameFirings(`${fields.join(' ')} * * *`, 1)),
    { seed: 5, numRuns: 200 },
  );
});

it.each([
  ['30 2 * * *', ['cron(30 2 * * ? *)']],
  ['@daily', ['cron(0 0 * * ? *)']],
  ['0 0 1-31 1-12 0-7', ['cron(0 0 * * ? *)']],
  ['*/15 * * * *', ['cron(0/15 * * * ? *)']],
  ['0,15,30,45 0-23 * * *', ['cron(0/15 * * * ? *)']],
  ['0 9 * * 1-5', ['cron(0 9 ? * MON-FRI *)']],
  ['0 9 * * 6', ['cron(0 9 ? * SAT *)']],
  ['0 9 * * 0', ['cron(0 9 ? * SUN *)']],
  ['0 9 * * 7', ['cron(0 9 ? * SUN *)']],
  ['30 1,8 * * 0,1,4,5,6', ['cron(30 1,8 ? * SUN-MON,THU-SAT *)']],
  ['0 0 15-21 3 5', ['cron(0 0 15-21 3 ? *)', 'cron(0 0 ? 3 FRI *)']],
  ['0 0 30 2 1', ['cron(0 0 ? 2 MON *)']],
  ['0 0 30 2 *', []],
])('translates %s', (cron, expressions) => {
  expect(scheduleExpressions(cron)).toEqual(expressions);
});
