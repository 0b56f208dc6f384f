import { loadCatalogFromFiles } from '@runyard/rules';
import { filesOf, inOneLine, loadExample, problemsOf } from '@runyard/testkit/examples';
import { describe, expect, it } from 'vitest';
import type { Example } from '../src/loading/rule.ts';

/** `file:line:column rule` for each diagnostic. */
const placesOf = (example: Example) =>
  loadExample(example).diagnostics.map(
    ({ file, line, column, rule }) => `${file.slice('jobs/'.length)}:${line}:${column} ${rule}`,
  );
const rulesOf = (example: Example) => loadExample(example).diagnostics.map(({ rule }) => rule);

const HEAD = 'kind: Job\nname: other\napplication: etl\n';
const SPARK = 'spark: { entryPoint: main.py, size: small }\n';
const WRITES =
  'name: writer\nspark: { args: ["${{ outputs.out.location }}"] }\noutputs: { out: { table: gold.status } }\n';
const READS = 'inputs: { in: { table: gold.status } }\n';

describe('a diagnostic points to where the value was written, once', () => {
  it('with its source line', () => {
    expect(loadExample({ job: 'retries: 1\napplication:   elt # typo' }).diagnostics).toEqual([
      {
        file: 'jobs/job.yaml',
        line: 2,
        column: 14,
        severity: 'error',
        rule: 'unknown-application',
        message: 'no application is named "elt". Did you mean "etl"?',
        sourceLine: 'application: elt # typo',
      },
    ]);
  });

  it('in the defaults, however many jobs and environments share it', () => {
    const example = { catalog: 'defaults:\n  retries: -1\n  schedule: "61 * * * *"', job: 'name: a\n---\nname: b' };
    expect(placesOf(example)).toEqual(['catalog.yaml:2:12 invalid-value', 'catalog.yaml:3:13 invalid-cron']);
  });

  it('in the defaults, even if every job overrides it', () => {
    expect(placesOf({ catalog: 'defaults:\n  retries: x', job: 'retries: 1' })).toEqual([
      'catalog.yaml:2:12 invalid-value',
    ]);
  });

  it('in an override', () => {
    expect(placesOf({ job: 'environments:\n  prod:\n    application: elt' })).toEqual([
      'job.yaml:3:18 unknown-application',
    ]);
  });

  it('in an anchor', () => {
    const job = `${HEAD}spark:\n  entryPoint: main.py\n  size: small\n  driver: &worker { memory: lots }\n  executor: { <<: *worker }\n`;
    expect(placesOf({ files: { 'other.yaml': job } })).toEqual(['other.yaml:7:29 invalid-value']);
  });

  it('in a later document of a file', () => {
    expect(placesOf({ files: { 'other.yaml': `${HEAD}${SPARK}---\n\n---\nkind: job\n` } })).toEqual([
      'other.yaml:8:7 unknown-kind',
    ]);
  });

  it('in a job that is disabled everywhere', () => {
    expect(placesOf({ job: 'enabled: false\nretires: 1' })).toEqual(['job.yaml:2:1 unknown-field']);
  });
});

describe('all problems come at once', () => {
  it('within one definition', () => {
    const job =
      'ownr: me\nretries: x\napplication: elt\nschedule: "* * *"\nspark: { entryPoint: gone.py, args: ["${{ nope }}"] }';
    expect(rulesOf({ job })).toEqual([
      'unknown-field',
      'invalid-value',
      'unknown-application',
      'invalid-cron',
      'missing-file',
      'invalid-expression',
    ]);
  });

  it('beside a document that does not parse', () => {
    const files = { 'other.yaml': `kind: Job\n\tname: x\n---\n${HEAD}${SPARK}retries: x\n` };
    expect(rulesOf({ job: 'application: elt', files })).toEqual([
      'unknown-application',
      'yaml-syntax',
      'invalid-value',
    ]);
  });

  it('without a Catalog', () => {
    const { diagnostics } = loadCatalogFromFiles({ 'job.yaml': 'kind: Job\nname: a\nretires: 1\n' });
    expect(diagnostics.map(({ rule }) => rule)).toEqual(['one-catalog', 'unknown-field']);
  });
});

describe('one mistake gives one diagnostic', () => {
  it.each<[string, Example, string]>([
    [
      'a misspelt required field',
      { files: { 'other.yaml': `${HEAD}spark: { entrypoint: main.py }` } },
      'Did you mean "entryPoint"?',
    ],
    [
      'a misspelt program',
      { files: { 'other.yaml': `${HEAD}sprak: { entryPoint: main.py }` } },
      'Did you mean "spark"?',
    ],
    ['a field one level too high', { job: 'args: [a]' }, 'It belongs under "spark".'],
    ['a field one level too low', { job: 'spark: { retries: 1 }' }, 'It belongs at the top level.'],
    [
      'misspelt outputs that others read',
      { job: `${WRITES.replace('\noutputs', '\noutput')}---\n${READS}` },
      'Did you mean "outputs"?',
    ],
    [
      'a producer that does not parse',
      { job: READS, files: { 'other.yaml': `${HEAD}outputs: { out: { table: gold.status }` } },
      'not closed',
    ],
    [
      'an application that does not parse',
      { files: { 'application.yaml': 'kind: Application\nname: etl\n\tx: 1' } },
      'tab',
    ],
    [
      'an application without a release',
      { files: { 'application.yaml': 'kind: Application\nname: etl' } },
      'needs "releaseLabel"',
    ],
    ['a Catalog that does not parse', { files: { 'catalog.yaml': 'kind: Catalog\nname: @x' } }, 'needs quotes'],
    [
      'misspelt defaults',
      { catalog: 'default: { application: etl }', files: { 'other.yaml': `kind: Job\nname: a\n${SPARK}` } },
      'Did you mean "defaults"?',
    ],
    [
      'a var that is no text',
      { catalog: 'vars: { raw: [a] }', job: 'spark: { args: ["${{ vars.raw }}"] }' },
      'must be text',
    ],
    ['an unknown var where a spelling is checked', { job: 'executionRole: ${{ vars.role }}' }, 'has no var "role"'],
    ['a bad schedule that the trigger needs', { job: 'trigger: schedule\nschedule: soon' }, 'cannot be read'],
    ['a newer format', { catalog: 'version: 2\nplugins: []' }, 'Upgrade Runyard.'],
    [
      'two programs',
      { files: { 'other.yaml': `${HEAD}${SPARK}hive: { query: main.py }` } },
      'only one of "spark" and "hive"',
    ],
    ['no program', { files: { 'other.yaml': HEAD } }, 'needs "spark" or "hive"'],
    [
      'two checks in one item',
      { job: WRITES.replace('status', 'status, checks: [{ minRows: 1, where: a }]') },
      'only one of',
    ],
    ['an unknown profile', { job: 'spark: { executor: memroy }' }, 'Did you mean "memory"?'],
    ['a forgotten "---"', { files: { 'other.yaml': HEAD + SPARK + HEAD + SPARK } }, 'between two definitions'],
    ['an override of the name', { job: 'environments: { prod: { name: x } }' }, 'cannot differ between environments'],
    ['a key that every object has', { job: '__proto__: { retries: 1 }' }, 'has no field "__proto__"'],
    ['an AWS field in local', { catalog: 'environments: { local: { region: us-east-1 } }' }, 'takes no "region"'],
  ])('%s', (_, example, message) => {
    expect(problemsOf(example)).toEqual([expect.stringContaining(message)]);
  });
});

describe('a comment silences a warning', () => {
  const SCHEDULE = 'schedule: "0 0 1 * 1"';
  const rulesWith = (lines: string) => rulesOf({ files: { 'other.yaml': `${HEAD}${SPARK}${lines}\n` } });

  it('on its line, or right above it', () => {
    expect(rulesWith(`${SCHEDULE} # runyard-ignore both-day-fields: meant`)).toEqual([]);
    expect(rulesWith(`# runyard-ignore old-start, both-day-fields: meant,\n# as agreed\n${SCHEDULE}`)).toEqual([]);
  });

  it('but not from another line, for another rule, or without a reason', () => {
    expect(rulesWith(`retries: 1 # runyard-ignore both-day-fields: meant\n${SCHEDULE}`)).toEqual(['both-day-fields']);
    expect(rulesWith(`${SCHEDULE} # runyard-ignore old-start: meant`)).toEqual(['both-day-fields']);
    expect(rulesWith(`${SCHEDULE} # runyard-ignore both-day-fields:`)).toEqual(['both-day-fields', 'invalid-ignore']);
    expect(rulesWith(`${SCHEDULE} # runyard-ignore both-days: meant`)).toEqual(['both-day-fields', 'invalid-ignore']);
  });

  it('and never an error', () => {
    expect(rulesWith('retries: x # runyard-ignore invalid-value: please')).toEqual(['invalid-value']);
  });
});

it("does not echo a webhook's URL that stands in place of its variable", () => {
  const catalog = 'environments: { prod: { alerts: [{ webhookEnv: "https://chat.example.com/T01/opaque" }] } }';
  const { diagnostics } = loadCatalogFromFiles(filesOf({ catalog }));
  expect(diagnostics.map(inOneLine).join()).toContain('the name of an environment variable');
  expect(JSON.stringify(diagnostics)).not.toContain('opaque');
});
