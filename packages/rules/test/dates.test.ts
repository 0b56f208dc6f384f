import { inOneLine, loadExample, problemsOf } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';
import { RULES } from '../src/all-rules.ts';
import { exampleProducer } from '../src/catalog/example-producer.ts';

// `<run.date>` stands for `${{ run.date }}`.
const expand = (text: string) => text.replace(/<([^>]+)>/g, '${{ $1 }}');
const reader = (theirs: string, own: string, input: string, partition = 'dt: "<run.date>"') => ({
  job: expand(
    `${exampleProducer(theirs, partition)}\nschedule: ${own}\ninputs: { in: { table: gold.status, ${input} } }`,
  ),
});
const span = (from: string, to: string) => `runs: { from: "${from}", to: "${to}" }`;
const MONTH = '<run.year>-<run.month>';
const HOUR = 'dt: "<run.date>", h: "<run.hour>"';
const DAYS = ['2026-01-15', '2026-02-01', '2027-02-28', '2028-02-29', '2029-07-04', '2031-12-31'];

const onEachDay = (example: Parameters<typeof loadExample>[0], days = DAYS) =>
  days.map((day) => loadExample(example, `${day}T13:45:00.000Z`).diagnostics);

describe("today's date", () => {
  it.each([
    ['the 31st of each month', reader('@daily', '"@daily"', span(`${MONTH}-01`, `${MONTH}-31`)), 'invalid-date'],
    ['the same, by hand', reader('@daily', 'null', span(`${MONTH}-01`, `${MONTH}-31`)), 'invalid-date'],
    ['the same, in long months', reader('@daily', '"0 0 5 1,3 *"', span(`${MONTH}-01`, `${MONTH}-31`)), undefined],
    ['29 February', reader('@daily', '"@daily"', span('<run.year>-01-01', '<run.year>-02-29')), 'invalid-date'],
    ['30 February', reader('@daily', '"@daily"', span('<run.year>-01-01', '<run.year>-02-30')), 'invalid-span'],
    [
      'day and month swapped',
      reader('@daily', '"@daily"', span('<run.year>-01-01', '<run.year>-<run.day>-<run.month>')),
      'invalid-date',
    ],
    ['a span since a fixed day', reader('@daily', '"@hourly"', span('2030-01-01', '<run.date>')), undefined],
    [
      'a producer of one month',
      reader('0 * * 7 *', '"@hourly"', `partition: { ${HOUR} }`, HOUR),
      'input-sometimes-missing',
    ],
    [
      'a producer of one hour a year',
      reader('0 5 20 9 *', '"@hourly"', `partition: { ${HOUR} }`, HOUR),
      'input-sometimes-missing',
    ],
    [
      'New Year on a Monday',
      reader('0 0 * * 1', '"@yearly"', 'partition: { dt: "<run.date>" }'),
      'input-sometimes-missing',
    ],
  ])('changes nothing about %s', (_, example, rule) => {
    const [first, ...others] = onEachDay(example);
    expect(first.map((found) => found.rule)).toEqual(rule ? [rule] : []);
    for (const other of others) expect(other.map(inOneLine)).toEqual(first.map(inOneLine));
  });

  it("changes no error in any rule's examples", () => {
    for (const example of RULES.flatMap(({ failing, passing }) => [failing, passing])) {
      const [one, other] = onEachDay(example, DAYS.slice(0, 2)).map((all) =>
        all.filter(({ severity }) => severity === 'error').map(inOneLine),
      );
      expect(other).toEqual(one);
    }
  }, 60_000);
});

it('warns of a date partition that some run times lack', () => {
  const job = expand(`schedule: "@monthly"
spark: { args: ["<outputs.out.location>"] }
outputs: { out: { table: gold.out, partition: { dt: "${MONTH}-30" }, columns: { dt: date } } }`);
  expect(problemsOf({ job })).toEqual([expect.stringContaining('this gives "2028-02-30", which is no date')]);
});

describe('the limits on spans', () => {
  const AT = 'at: "<run.time>"';
  const last = (length: string) => span(`<run.time - ${length}>`, '<run.time - 1m>');
  const twice = (length: string) => `${last(length)} }, again: { table: gold.status, ${last(length)}`;

  it.each([
    ['* * * * *', last('20000m'), AT, undefined],
    ['* * * * *', last('20001m'), AT, 'limit of 20,000 run times'],
    ['* * * * *', last('3650d'), AT, 'limit of 20,000 run times'],
    ['* * * * *', span('<run.year>-01-01', '<run.time>'), AT, 'limit of 20,000 run times'],
    ['@yearly', span('0001-01-01', '9999-12-30'), AT, 'limit of 100 years'],
    ['* * * * *', twice('10000m'), AT, undefined],
    ['* * * * *', twice('10001m'), AT, 'limit of 20,000 locations'],
    ['* * * * *', twice('10001m'), HOUR, undefined],
  ])('over %s with %s by %s: %s', (cron, input, partition, message) => {
    const { diagnostics } = loadExample(reader(cron, '"@daily"', input, partition));
    expect(diagnostics.filter(({ rule, severity }) => rule === 'span-limit' || severity === 'error')).toMatchObject(
      message ? [{ severity: 'warning', message: expect.stringContaining(message) }] : [],
    );
  });
});
