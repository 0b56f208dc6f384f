import { Glue } from '@aws-sdk/client-glue';
import { aParquetFile, type Project } from '@runyard/testkit';
import { Account, type TimedCall } from '../account/account.ts';
import { ENVIRONMENT } from '../catalogs/environment.ts';
import { catalogFiles } from '../catalogs/catalog.ts';
import { COLUMNS, graphOf } from '../catalogs/graph.ts';
import { inProject, runyard, timed } from '../measuring/commands.ts';
import { ratio, type Figure, type Row } from '../measuring/row.ts';

const PARTITIONS = 10_000;
const DELAY_MS = 30;
/** Writes in hundreds, and a read-back in thousands. */
const LEAST_GLUE_CALLS = PARTITIONS / 100 + PARTITIONS / 1000;
/** What Runyard reads of the end of a file, to get its footer in one call. */
const TAIL_BYTES = 16 * 1024;

export const partitions: Row = {
  name: 'partitions',
  title: 'Publishing 10,000 partitions, with 30 ms added to each call',
  measure() {
    const account = new Account();
    const { site: _key, ...columns } = COLUMNS;
    // Many times larger than its tail, so that a read of the rows would show.
    const file = aParquetFile(columns, 5000);
    const folders = Array.from({ length: PARTITIONS }, (_, index) => `site=${index}/`).sort();
    account.emr.executor = (run) => account.succeed(run, file, folders);
    account.delayMs = DELAY_MS;
    return account.serving((env) =>
      inProject({ files: catalogFiles(graphOf(1, 1), { partitionBy: 'site' }), env }, async (project) => [
        ...(await publish('new', project, account, file.length)),
        ...(await publish('replaced', project, account, file.length)),
      ]),
    );
  },
};

async function publish(kind: string, project: Project, account: Account, fileBytes: number): Promise<Figure[]> {
  account.takeCalls();
  await timed(project, runyard('run', 'job_0', '-e', 'prod'));
  if (account.glue.tables.get('lake.job_0')?.partitions.size !== PARTITIONS) throw new Error('Partitions are missing.');
  const all = account.takeCalls();
  const calls = all.slice(all.findLastIndex(({ action }) => action === 'GetJobRun'));
  const toGlue = all.filter(({ service }) => service === 'glue');
  const onPartitions = toGlue.filter(({ action }) => action.startsWith('Batch'));
  const onData = all.filter(({ resource }) => resource.endsWith('.parquet'));
  const tail = `bytes=${fileBytes - TAIL_BYTES}-${fileBytes - 1}`;
  const seconds = secondsOf(calls);
  return [
    {
      what: `${kind}: calls on data other than for a footer`,
      readings: `of ${onData.length}`,
      value: onData.filter(({ action, range }) => action !== 'GetObject' || range !== tail).length,
      unit: 'calls',
      target: { atMost: 0 },
    },
    {
      what: `${kind}: Glue calls / the least`,
      readings: `${toGlue.length} / ${LEAST_GLUE_CALLS}`,
      value: toGlue.length / LEAST_GLUE_CALLS,
      unit: 'times',
      target: { atMost: 1.2 },
    },
    // One by one these would take minutes, so their delays alone stand in, which is in the peer's favour.
    ratio(`${kind}: all calls' delays in a row / publishing`, (calls.length * DELAY_MS) / 1000, seconds, {
      atLeast: 3,
    }),
    ratio(
      `${kind}: its Glue batches one by one / as sent`,
      await resend(project, onPartitions),
      secondsOf(onPartitions),
    ),
  ];
}

function secondsOf(calls: TimedCall[]): number {
  const first = Math.min(...calls.map(({ arrivedAt }) => arrivedAt));
  return (Math.max(...calls.map(({ answeredAt }) => answeredAt)) - first) / 1000;
}

/** Makes the calls again through the SDK, each after the last has been answered. */
async function resend(project: Project, calls: TimedCall[]): Promise<number> {
  const credentials = { accessKeyId: 'bench', secretAccessKey: 'bench' };
  const glue = new Glue({ endpoint: project.env.AWS_ENDPOINT_URL, region: ENVIRONMENT.region, credentials });
  const began = performance.now();
  for (const { action, input } of calls) {
    await glue[action.replace(/^B/, 'b') as 'batchGetPartition'](input as never);
  }
  return (performance.now() - began) / 1000;
}
