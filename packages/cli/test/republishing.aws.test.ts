import { bootstrapTemplate, needsOf } from '@runyard/aws/bootstrap';
import type { AwsEnvironment } from '@runyard/catalog';
import { loadCatalog } from '@runyard/rules';
import { aParquetFile, argumentAfter } from '@runyard/testkit';
import { expect, it } from 'vitest';
import { aJob, COLUMNS, useAws } from './aws-project.ts';
import { succeed } from './deploying.ts';

const account = useAws();
const TABLE = { DatabaseName: 'gold', Name: 'counts' };

function writeSites(from: number, to: number) {
  const sites = Array.from({ length: to - from }, (_, index) => `s${from + index}`);
  const file = aParquetFile(COLUMNS, 2);
  account.aws.script((run) => ({
    files: Object.fromEntries(
      sites.map((site) => [`${argumentAfter(run, '--output')}site=${site}/part-0.parquet`, file]),
    ),
  }));
  return sites;
}

it('republishes more than a batch of partitions, drops those that are gone, and changes only the marks of the table', async () => {
  const project = account.project({ 'jobs/counts.yaml': aJob('counts', '    partitionBy: [site]\n') });
  writeSites(0, 131);
  await succeed(project, 'run counts --at 2026-01-01');
  const sites = writeSites(26, 133);
  const { ended } = await succeed(project, 'run counts --at 2026-01-01');

  const folder = `s3://test-lake/warehouse/gold/counts/${ended[0].attemptId}/`;
  const { Partitions = [] } = await account.aws.glue.getPartitions({ DatabaseName: 'gold', TableName: 'counts' });
  const pointers = Partitions.map(({ Values, StorageDescriptor }) => [Values?.[1], StorageDescriptor?.Location]);
  expect(Object.fromEntries(pointers)).toEqual(
    Object.fromEntries(sites.map((site) => [site, `${folder}site=${site}/`])),
  );
  const [{ TableInput: created }] = account.inputsOf('CreateTable');
  const marks = { 'runyard:sequence': '2', 'runyard:move': expect.any(String) };
  expect(account.inputsOf('UpdateTable').map(({ TableInput }) => TableInput)).toMatchObject([
    { ...created, Parameters: { ...created.Parameters, ...marks } },
  ]);
  // For each publication one read back, and one before unless it makes the table.
  expect(account.inputsOf('BatchGetPartition')).toHaveLength(3);
});

it("moves a table on an access point, within the catalog's own policies, and keeps people's comments", async () => {
  const { aws } = account;
  const Bucket = 'lake-1a2b3c4d5e6f-ext-s3alias';
  await aws.s3.createBucket({ Bucket });
  const project = account.project({ 'jobs/counts.yaml': aJob('counts').replace(/ +partition:.*\n/, '') });
  project.edit('jobs/catalog.yaml', 'test-lake', Bucket);
  project.commit();
  const catalog = loadCatalog(project.path('jobs')).resolve('prod');
  aws.usePolicies(bootstrapTemplate(needsOf(catalog, catalog.environment as AwsEnvironment), {}));
  await succeed(project, 'reconcile --wait');

  const TableInput = { ...(await aws.glue.getTable(TABLE)).Table!, Description: 'Written in Athena' };
  TableInput.StorageDescriptor!.Columns![0]!.Comment = 'ok or not';
  await aws.glue.updateTable({ DatabaseName: 'gold', TableInput });
  const { ended } = await succeed(project, 'run counts');
  expect((await aws.glue.getTable(TABLE)).Table).toMatchObject({
    Description: 'Written in Athena',
    StorageDescriptor: {
      Location: `s3://${Bucket}/warehouse/gold/counts/${ended[0].attemptId}/`,
      Columns: [{ Name: 'status', Comment: 'ok or not' }, { Name: 'readings' }],
    },
  });
  expect(aws.takeDenials()).toEqual([]);
});
