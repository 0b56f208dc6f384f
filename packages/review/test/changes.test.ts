import { compareRevisions, snapshotOf } from '@runyard/review';
import { loadExample, NOW } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';

/** The jobs' code is in S3 here, so that nothing is read from the disk. */
async function revisionOf({ catalog = '', job = '', ...rest }) {
  const jobs = job.split(/^---\n/m).map((each) => `${each}\n${each.includes('spark:') ? '' : `spark: { ${ENTRY} }`}\n`);
  const loaded = loadExample({ ...rest, catalog, job: jobs.join('---\n') });
  const entries = loaded.environments.map(async (name) => [
    name,
    await snapshotOf(loaded.resolve(name), { root: loaded.root }),
  ]);
  return new Map(await Promise.all(entries));
}
const ENTRY = 'entryPoint: "s3://code/main.py"';
const compare = async (before, after) =>
  compareRevisions(before ? await revisionOf(before) : new Map(), await revisionOf(after), NOW);
const inProd = async (before, after) =>
  (await compare(before, after)).find(({ environment }) => environment === 'prod');
const spark = (fields) => `spark: { ${ENTRY}, ${fields} }`;
const writing = (table, more = '') =>
  `${spark('args: ["${{ outputs.o.location }}"]')}\noutputs:\n  o: { table: ${table}, ${more} }`;
const DAILY = 'partition: { dt: "${{ run.date }}" }';
const prod = (fields) => `environments:\n  prod: { ${fields} }`;

it('finds no change where only the spelling differs', async () => {
  const changes = await compare(
    { application: 'maximumCapacity: { cpu: 16, memory: 64GB }', job: 'timeout: 90m\ntags: { a: b, c: d }' },
    {
      application: 'maximumCapacity: { memory: 64 GB, cpu: 16vCPU }\nautoStopConfiguration: { idleTimeoutMinutes: 15 }',
      job: '# Hello\ntags: { c: d, a: b }\ntimeout: 1h30m',
    },
  );
  expect(changes.map(({ environment, action }) => [environment, action])).toEqual([
    ['prod', undefined],
    ['local', undefined],
  ]);
});

it('finds a change only in the environment that it is for', async () => {
  const [onAws, local] = await compare({}, { job: 'environments:\n  prod: { retries: 3 }' });
  expect(onAws.jobs).toMatchObject([{ name: 'report', fields: [{ path: 'retries', from: '0', to: '3' }] }]);
  expect(local.action).toBeUndefined();
});

it.each([
  ['maximumCapacity: { cpu: 32, memory: 128 }', 'live'],
  ['tags: { team: a }', 'live'],
  ['architecture: X86_64', 'drain'],
  ['networkConfiguration: { subnetIds: [subnet-1, subnet-2] }', 'drain'],
  ['type: HIVE', 'replace'],
])('takes %s for a change that is %s', async (application, update) => {
  const job = 'enabled: false';
  expect((await inProd({ job }, { job, application })).applications).toMatchObject([{ name: 'etl', update }]);
});

describe('a new name', () => {
  const before = { job: `name: daily\nschedule: "@daily"\n${writing('gold.a')}` };

  it('with renamedFrom is one change that starts nothing, and none once it is merged', async () => {
    const after = { job: before.job.replace('daily', 'nightly\nrenamedFrom: daily') };
    expect(await inProd(before, after)).toMatchObject({
      jobs: [{ name: 'nightly', action: 'change', renamedFrom: 'daily' }],
      runs: [],
      warnings: [],
    });
    expect((await inProd(after, after)).action).toBeUndefined();
  });

  it('without it is recognised by the table, and starts afresh', async () => {
    expect(await inProd(before, { job: before.job.replace('daily', 'nightly\nretries: 1') })).toMatchObject({
      jobs: [{ action: 'remove' }, { action: 'add' }],
      runs: [{ job: 'nightly', count: 1 }],
      warnings: [expect.stringContaining('"renamedFrom: daily"')],
      tables: [],
    });
  });

  it.each([
    [
      'an application',
      { application: 'name: batch', job: 'application: batch' },
      /"renamedFrom: etl" a second application/,
    ],
    ['the catalog', { catalog: 'name: meters' }, /Add "renamedFrom: sensors"/],
    ['the state', { catalog: prod('state: s3://other/prod') }, /starts afresh/],
    ['the Region', { catalog: prod('region: eu-west-1') }, /us-east-1 stay there/],
  ])('for %s is warned of', async (_, after, warning) => {
    expect((await inProd({}, after)).warnings).toEqual([expect.stringMatching(warning)]);
  });
});

it('puts a removed environment first', async () => {
  expect(await compare({}, { catalog: 'environments: null' })).toMatchObject([
    { environment: 'prod', action: 'remove' },
    { environment: 'local' },
  ]);
});

describe('the runs that a merge starts', () => {
  const since = (start, cron = '@daily') => `schedule: { cron: "${cron}", start: ${start}, catchUp: all }`;
  it.each([
    [
      'a new job: its latest firing',
      undefined,
      'schedule: "30 2 * * *"',
      [{ count: 1, from: '2026-12-20T02:30:00.000Z' }],
    ],
    [
      'a new job with a start: all since',
      undefined,
      since('2026-12-19'),
      [{ count: 3, from: '2026-12-19T00:00:00.000Z' }],
    ],
    ['a very old start: counted so far', undefined, since('2020-01-01', '* * * * *'), [{ count: 1000, atLeast: true }]],
    ['a start to come: none', undefined, since('2027-01-01'), []],
    ['a new suspended job: none', undefined, 'schedule: "@daily"\nsuspend: true', []],
    ['a changed schedule: none', 'schedule: "40 5 * * *"', since('2026-01-01', '50 5 * * *'), []],
    [
      'a resumed job: what it held',
      'schedule: "@daily"\nsuspend: true',
      'schedule: "@daily"',
      [{ reason: expect.stringContaining('resumes') }],
    ],
    ['a changed job that runs on change: one', 'trigger: change', 'trigger: change\nretries: 1', [{ count: 1 }]],
    ['its new description: none', 'trigger: change', 'trigger: change\ndescription: Hello', []],
    [
      'a changed stream: a restart',
      'mode: streaming',
      `mode: streaming\n${spark('args: [a]')}`,
      [{ reason: expect.stringContaining('restarts') }],
    ],
  ])('for %s', async (_, before, job, runs) => {
    expect((await inProd(before && { job: before }, { job })).runs).toMatchObject(runs);
  });

  it('include those that follow by their inputs', async () => {
    const job = `name: a\n${since('2026-12-20')}\n${writing('gold.a', DAILY)}\n---\nname: b\ntrigger: inputs\ninputs:\n  a: { table: gold.a, ${DAILY} }`;
    expect((await inProd(undefined, { job })).runs).toMatchObject([
      { job: 'a', count: 2 },
      { job: 'b', count: 2 },
    ]);
  });
});

it.each([
  ['@hourly', 'every hour'],
  ['*/15 * * * *', 'every 15 minutes'],
  ['30 2 * * *', 'at 02:30, every day'],
  ['0 9 * * 7', 'at 09:00, only on Sunday'],
  ['0 0 15-21 3 5', 'at 00:00, between day 15 and 21 of the month, and on Friday, only in March'],
])('says the schedule %s in words', async (cron, words) => {
  const [{ schedule }] = (await inProd(undefined, { job: `schedule: "${cron}"` })).jobs;
  expect(schedule.words).toBe(words);
});

it('gives the next firings from a start to come', async () => {
  const [{ schedule }] = (await inProd(undefined, { job: 'schedule: { cron: "@monthly", start: 2027-03-01 }' })).jobs;
  expect(schedule.next.map((time) => time.slice(0, 10))).toEqual(['2027-03-01', '2027-04-01', '2027-05-01']);
});

it.each([
  ['a new column', 'columns: { a: int, b: int }', [false], undefined],
  ['a narrower type', 'columns: { a: smallint }', [true], /allowBreakingChange/],
  ['one that is allowed', 'columns: { a: smallint }, allowBreakingChange: true', [true], undefined],
  ['another format', 'columns: { a: int }, format: orc', [true], /allowBreakingChange/],
  [
    'a partition key',
    'columns: { a: int }, partitionBy: [site], allowBreakingChange: true',
    [true],
    /keys cannot change/,
  ],
])('marks %s as the reconciler will judge it', async (_, after, breaking, refusal) => {
  const [table] = (await inProd({ job: writing('gold.a', 'columns: { a: int }') }, { job: writing('gold.a', after) }))
    .tables;
  expect(table.changes.map((change) => change.breaking)).toEqual(breaking);
  expect(table.refusal).toEqual(refusal && expect.stringMatching(refusal));
});

it('lists what is downstream of a change, and not of a new description', async () => {
  const chain = (first) =>
    `name: a\n${first}\n${writing('gold.a')}\n---\nname: b\ninputs: { i: { table: gold.a } }\n${writing('gold.b')}\n---\nname: c\ninputs: { i: { table: gold.b } }\n---\nname: d`;
  expect((await inProd({ job: chain('') }, { job: chain('retries: 1') })).downstream).toEqual(['b', 'c']);
  expect((await inProd({ job: chain('') }, { job: chain('description: Hello') })).downstream).toEqual([]);
});

describe('the ceiling', () => {
  const ceilingOf = async (after) => (await inProd(undefined, after)).cost.after.ceilingPerHour;
  const twoJobs = 'name: a\n---\nname: b';
  // A default worker on ARM64: 4 × 0.042094 + 16 × 0.004628.
  const workers = (count) => Number((count * 0.242424).toFixed(2));

  it('is every job at its cap', async () => {
    expect(await ceilingOf({ job: twoJobs })).toBe(workers(2 * 51));
  });

  it("stays within the application's and the account's limits", async () => {
    expect(await ceilingOf({ job: twoJobs, application: 'maximumCapacity: { cpu: 40, memory: 999 }' })).toBe(
      workers(10),
    );
    expect(await ceilingOf({ job: twoJobs, catalog: prod('limits: { vcpu: 16 }') })).toBe(workers(4));
  });

  it('is unbounded where nothing bounds a job', async () => {
    expect(await ceilingOf({ job: spark('size: null') })).toBe('unbounded');
  });
});

it.each([
  ['a variable', (secret) => ({ job: spark(`env: { PASSWORD: ${secret} }`) })],
  ['an argument', (secret) => ({ job: spark(`args: [--token, ${secret}]`) })],
  ['a URL', (secret) => ({ job: `inputs: { i: { location: "ftp://a:${secret}@host/x" } }` })],
  [
    'a var that is passed on',
    (secret) => ({ catalog: `vars: { api_key: ${secret} }`, job: spark('args: ["-k${{ vars.api_key }}"]') }),
  ],
  [
    'a var behind a name',
    (secret) => ({ catalog: `vars: { p: ${secret} }`, job: spark('env: { PASSWORD: "${{ vars.p }}" }') }),
  ],
  [
    'a classification',
    (secret) => ({
      application: `runtimeConfiguration: [{ classification: hive-site, properties: { a.password: ${secret} } }]`,
    }),
  ],
])('shows that a secret in %s changes, and neither value', async (_, exampleWith) => {
  const changes = JSON.stringify(await compare(exampleWith('hunter2'), exampleWith('hunter3')));
  expect(changes).toContain('*******');
  expect(changes).not.toContain('hunter');
});
