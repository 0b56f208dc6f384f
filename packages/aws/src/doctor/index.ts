import { GlueClient } from '@aws-sdk/client-glue';
import type { AwsEnvironment, Catalog } from '@runyard/catalog';
import type { ServiceTime } from '@runyard/core';
import { type Checkup, examine, judgeLastPass } from '@runyard/insights';
import type { Tables } from '@runyard/reconciler';
import { checkAccount, checkBucket, identify, type Caller } from '../access.ts';
import { needsOf } from '../bootstrap/needs.ts';
import { clientConfig } from '../clients.ts';
import { emrClient } from '../engine/client.ts';
import { createEngine } from '../engine/engine.ts';
import { EventBridgeScheduler } from '../scheduler/scheduler.ts';
import { s3Client, S3Store } from '../store.ts';
import { GlueTables } from '../tables/tables.ts';
import { checkJobRole } from './job-role.ts';
import { checkConditionalWrites, checkStateBucket } from './state-bucket.ts';

type Check = [name: string, look: Parameters<typeof examine>[1]];

/** Whether an environment on AWS is ready. It goes on after a failure, so that one report lists all there is to mend. */
export async function examineAws(catalog: Catalog, environment: AwsEnvironment, time: ServiceTime): Promise<Checkup[]> {
  const config = clientConfig(environment.region, time);
  const s3 = await s3Client(config);
  const store = new S3Store(s3);

  let caller: Caller = { arn: '', account: '' };
  const credentials = await examine('credentials', async () => (caller = await identify(config)).arn);
  const account = await after(credentials, [
    'account',
    () => {
      checkAccount(caller, environment);
      return `${environment.account}, ${environment.region}`;
    },
  ]);
  const state = await after(account, ['state', () => checkStateBucket(s3, environment)]);

  const services: Check[] = [
    ['warehouse', () => checkBucket(s3, environment.warehouse).then(() => environment.warehouse)],
    ['glue', () => checkTables(new GlueTables(new GlueClient(config)), catalog)],
    [
      'emr-serverless',
      () =>
        createEngine(emrClient(config))
          .listApplications()
          .then(() => 'applications can be listed'),
    ],
    ...needsOf(catalog, environment).jobRoles.map((arn): Check => ['job-role', () => checkJobRole(config, arn)]),
  ];
  if (environment.wakeUps) {
    const scheduler = new EventBridgeScheduler(config, catalog.name, environment);
    services.push(['wake-ups', () => scheduler.list().then(() => 'the schedule group exists')]);
  }
  const rest = await Promise.all([
    after(state, ['conditional-writes', () => checkConditionalWrites(store, environment)]),
    ...services.map((check) => after(account, check)),
    after(state, ['last-pass', () => judgeLastPass(store, environment, time.now())]),
  ]);
  return [credentials, account, state, ...rest];
}

async function after(needed: Checkup, [check, look]: Check): Promise<Checkup> {
  if (needed.status === 'ok') return examine(check, look);
  return { check, status: 'skipped', detail: needed.status === 'skipped' ? needed.detail : `needs ${needed.check}` };
}

/** Access is granted by database, so one table of each is looked up. It need not exist. */
async function checkTables(tables: Tables, { jobs }: Catalog): Promise<string> {
  const names = [...jobs.values()].flatMap(({ outputs }) => outputs.map(({ table }) => table));
  const byDatabase = new Map(names.map((name) => [name.replace(/\..*/, ''), name]));
  for (const name of byDatabase.values()) await tables.getTable(name);
  return byDatabase.size > 0
    ? `can read ${[...byDatabase.keys()].sort().join(', ')}`
    : 'the catalog publishes no table';
}
