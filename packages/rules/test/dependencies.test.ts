import { loadExample, problemsOf } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';

// `<run.date>` stands for `"${{ run.date }}"`.
const expand = (text: string) => text.replace(/<([^>]+)>/g, (_, name: string) => `"\${{ ${name} }}"`);

function writer(name: string, fields: { schedule?: string; partition?: string; reads?: string[] } = {}): string {
  const inputs = (fields.reads ?? []).map((table) => `${table}: { table: db.${table} }`);
  return expand(`name: ${name}
schedule: ${fields.schedule ?? 'null'}
inputs: { ${inputs.join(', ')} }
spark: { args: [<outputs.out.location>] }
outputs: { out: { table: db.${name}, partition: { ${fields.partition ?? ''} } } }
`);
}

const rulesOf = (job: string) => loadExample({ job }).diagnostics.map(({ rule }) => rule);

describe("an input against its producer's schedule", () => {
  const DAY = 'dt: <run.date>';
  const HOUR = 'dt: <run.date>, h: <run.hour>';
  const MONTH = 'y: <run.year>, m: <run.month>';
  const TOKYO = '{ cron: "0 2 * * *", timezone: Asia/Tokyo }';
  const span = (from: string, to: string) => `runs: { from: <run.time - ${from}>, to: <run.time - ${to}> }`;

  it.each([
    ['"0 2 * * *"', DAY, '"0 1 * * *"', `partition: { ${DAY} }`, undefined],
    [TOKYO, DAY, '"0 20 * * 1"', 'partition: { dt: <run.date - 7d> }', undefined],
    ['"0 0 * * 0"', DAY, '"0 0 * * 1"', 'partition: { dt: <run.date - 1d> }', undefined],
    ['"0 0 * * 0"', 'dt: <run.date - 7d>', '"0 9 * * 0"', 'partition: { dt: <run.date - 14d> }', undefined],
    ['"0 0 1 * *"', MONTH, '"@daily"', `partition: { ${MONTH} }`, undefined],
    ['"@hourly"', HOUR, '"45 */6 * * *"', `partition: { ${HOUR} }`, undefined],
    ['"@daily"', DAY, '"@hourly"', 'partition: { dt: 2026-01-01 }', undefined],
    ['null', DAY, '"@hourly"', `partition: { ${DAY} }`, undefined],
    ['"@hourly"', HOUR, '"@daily"', span('1d', '1h'), undefined],
    ['"0 0 * * 0"', DAY, '"0 0 * * 1"', `partition: { ${DAY} }`, 'input-never-supplied'],
    ['"0 */2 * * *"', HOUR, '"0 3 * * *"', `partition: { ${HOUR} }`, 'input-never-supplied'],
    ['"@daily"', DAY, '"@daily"', 'partition: { dt: <run.time> }', 'input-never-supplied'],
    ['"@daily"', `${DAY}, site: eu`, '"@daily"', `partition: { ${DAY}, site: us }`, 'input-never-supplied'],
    ['"@hourly"', HOUR, '"@daily"', span('1h', '1d'), 'input-never-supplied'],
    ['null', DAY, '"@daily"', span('7d', '1d'), 'input-never-supplied'],
    ['"0 0 1 * *"', DAY, '"@daily"', `partition: { ${DAY} }`, 'input-sometimes-missing'],
    ['"0 0 * * 1-5"', DAY, '"@hourly"', `partition: { ${DAY} }`, 'input-sometimes-missing'],
    [
      '{ cron: "@daily", start: 2026-12-10 }',
      DAY,
      '{ cron: "@daily", start: 2026-12-01 }',
      `partition: { ${DAY} }`,
      'input-sometimes-missing',
    ],
    ['"@hourly"', HOUR, '"@daily"', `partition: { ${DAY} }`, 'input-partition'],
    ['"@daily"', DAY, '"@daily"', 'partition: { day: <run.date> }', 'input-partition'],
    ['"@daily"', '', '"@daily"', span('7d', '1d'), 'input-partition'],
    ['"@daily"', DAY, '"@daily"', 'partition: { dt: <run.attempt> }', 'invalid-expression'],
  ])('written at %s by {%s}, read at %s with %s: %s', (schedule, partition, own, input, rule) => {
    const reader = expand(`schedule: ${own}\ninputs: { in: { table: db.source, ${input} } }`);
    expect(rulesOf(`${writer('source', { schedule, partition })}---\n${reader}`)).toEqual(rule ? [rule] : []);
  });

  it('suggests .locations for a span', () => {
    const reader = expand(
      `inputs: { in: { table: db.source, ${span('7d', '1d')} } }\nspark: { args: [<inputs.in.location>] }`,
    );
    const job = `${writer('source', { schedule: '"@daily"', partition: DAY })}---\n${reader}`;
    expect(problemsOf({ job })).toEqual([expect.stringContaining('Use "inputs.in.locations".')]);
  });
});

describe('two run times share a partition', () => {
  const BERLIN = '{ cron: "@hourly", timezone: Europe/Berlin }';

  it.each([
    [BERLIN, 'dt: <run.date>, h: <run.hour>', 'when clocks go back'],
    ['"*/30 * * * *"', 'dt: <run.date>, h: <run.hour>', 'only in their minute'],
    ['"0 0 * * 1"', 'y: <run.year>, m: <run.month>', 'only in their day'],
    ['"@monthly"', 'm: <run.month>', 'only in their year'],
  ])('at %s by {%s}', (schedule, partition, message) => {
    expect(problemsOf({ job: writer('a', { schedule, partition }) })).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    [BERLIN, 't: <run.time>'],
    ['{ cron: "@hourly", timezone: Asia/Tokyo }', 'dt: <run.date>, h: <run.hour>'],
    ['{ cron: "30 2 * * *", timezone: Europe/Berlin }', 'dt: <run.date>'],
    ['"@monthly"', 'y: <run.year>, m: <run.month>'],
    ['"@hourly"', 'site: eu'],
  ])('but not at %s by {%s}', (schedule, partition) => {
    expect(problemsOf({ job: writer('a', { schedule, partition }) })).toEqual([]);
  });
});

it('reports each cycle once, and not the jobs before or behind it', () => {
  const reads = { behind: ['a'], first: [], a: ['first', 'b'], b: ['c'], c: ['a'], x: ['a', 'y'], y: ['x'] };
  const job = Object.entries(reads)
    .map(([name, tables]) => writer(name, { reads: tables }))
    .join('---\n');
  expect(loadExample({ job }).diagnostics.map(({ message }) => message)).toEqual([
    'these jobs wait for one another: a -> b -> c -> a.',
    'these jobs wait for one another: x -> y -> x.',
  ]);
});
