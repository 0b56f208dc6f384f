import { type JobDefinition, outputOf } from '@runyard/catalog';
import { selectJobs } from '@runyard/catalog/select';
import { aCatalog, aJob, anAwsEnvironment, anInput, anOutput } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';

const job = (name: string, ...producers: JobDefinition[]) =>
  aJob({ name, inputs: producers.map((each) => anInput(each)), outputs: [anOutput({ table: `lake.${name}` })] });
const ingest = job('ingest');
const status = job('status', ingest);
const catalog = aCatalog({
  environment: anAwsEnvironment({ databasePrefix: 'dev_' }),
  jobs: [ingest, status, job('stats', ingest), job('report', status), job('other')],
});

describe('selecting jobs', () => {
  it.each([
    [[], 'ingest other stats status report'],
    [['stat*'], 'stats status'],
    [['+report'], 'ingest status report'],
    [['ingest+'], 'ingest stats status report'],
    [['+status+'], 'ingest status report'],
    [['other,report', '{ingest,stats}'], 'ingest other stats report'],
  ])('%j picks %s', (selectors, names) => {
    expect([...selectJobs(catalog, selectors)].join(' ')).toBe(names);
  });

  it('refuses a selector that picks nothing', () => {
    expect(() => selectJobs(catalog, ['+reprot'])).toThrow(expect.objectContaining({ hint: 'Did you mean "report"?' }));
    expect(() => selectJobs(catalog, ['x*'])).toThrow('No job matches');
    expect(() => selectJobs(catalog, [''])).toThrow('names no job');
  });

  it("finds a table's writer with or without the database prefix", () => {
    const writers = ['dev_lake.status', 'Lake.Status', 'lake.none'].map((table) => outputOf(catalog, table)?.job.name);
    expect(writers).toEqual(['status', 'status', undefined]);
  });
});
