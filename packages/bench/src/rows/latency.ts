import { MARK } from '@runyard/catalog';
import { openLocal } from '@runyard/local';
import { LedgerReader } from '@runyard/reconciler';
import { loadCatalog } from '@runyard/rules';
import { Account } from '../account/account.ts';
import { deploy } from '../account/settle.ts';
import { catalogFiles } from '../catalogs/catalog.ts';
import { graphOf } from '../catalogs/graph.ts';
import { ONE_LOCAL_JOB, runLocalJob } from '../catalogs/one-local-job.ts';
import { inProject, median, runyard, timed } from '../measuring/commands.ts';
import type { Figure, Row } from '../measuring/row.ts';

const AWS_RUNS = 20;
const LOCAL_RUNS = 3;
/** No multiple of the polling interval, so that the ends meet every part of it. */
const ENDS_APART_MS = 1130;

export const latency: Row = {
  name: 'latency',
  title: "From a job run's end to its publication, under --wait",
  measure: async () => [
    slowest('AWS, under rate quotas and 30 ms a call', await secondsOnAws(), 5),
    slowest('local', await secondsLocally(), 1),
  ],
};

function slowest(where: string, seconds: number[], atMost: number): Figure {
  const readings = `the slowest of ${seconds.length}; median ${median(seconds).toFixed(2)} s`;
  return { what: where, readings, value: Math.max(...seconds), unit: 's', target: { atMost } };
}

/** All are open at once. A publication counts from the moment that Glue has the partition. */
function secondsOnAws(): Promise<number[]> {
  const account = new Account();
  return account.serving((env) =>
    inProject({ files: catalogFiles(graphOf(AWS_RUNS, 1)), env }, async (project) => {
      await deploy(project, account);
      const endedAt = new Map<string, number>();
      let started = 0;
      account.emr.executor = (run) => {
        const end = (): void => {
          account.succeed(run);
          endedAt.set(run.tags[MARK.job] ?? '', performance.now());
        };
        setTimeout(end, 3000 + ENDS_APART_MS * started++);
      };
      account.emr.rateLimits = true;
      account.delayMs = 30;
      await timed(project, runyard('reconcile', '--wait', '-e', 'prod'));

      const writes = account.takeCalls().filter(({ action }) => action === 'BatchCreatePartition');
      if (writes.length !== AWS_RUNS) throw new Error(`Only ${writes.length} runs were published.`);
      return writes.map(
        ({ input, answeredAt }) => (answeredAt - (endedAt.get(input.TableName as string) ?? NaN)) / 1000,
      );
    }),
  );
}

/** By the ledger's own times: the end of Spark's process, and the end of the attempt, after the table was written. */
function secondsLocally(): Promise<number[]> {
  return inProject({ files: ONE_LOCAL_JOB }, async (project) => {
    for (let run = 0; run < LOCAL_RUNS; run++) await runLocalJob(project);
    const { environment } = loadCatalog(project.path('jobs')).resolve('local');
    if (environment.kind !== 'local') throw new Error('The environment `local` is not local.');
    const { store } = openLocal(environment, { onProgress: console.error, pythonFolder: '' });
    const ledger = new LedgerReader(store, environment.state);
    const attempts = await Promise.all((await ledger.attempts('count')).map((entry) => ledger.attempt(entry)));
    return attempts.map(({ main, endedAt }) => (Date.parse(endedAt) - Date.parse(main.endedAt ?? '')) / 1000);
  });
}
