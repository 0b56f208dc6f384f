import { GlueClient } from '@aws-sdk/client-glue';
import type { AwsEnvironment } from '@runyard/catalog';
import type { ServiceTime } from '@runyard/core';
import type { Ports } from '@runyard/reconciler';
import { checkAccount, checkBucket, identify } from './access.ts';
import { clientConfig } from './clients.ts';
import { emrClient } from './engine/client.ts';
import { createEngine } from './engine/engine.ts';
import { sendHeartbeat } from './heartbeat.ts';
import { EventBridgeScheduler } from './scheduler/scheduler.ts';
import { s3Client, S3Store } from './store.ts';
import { GlueTables } from './tables/tables.ts';

export interface AwsPorts extends Pick<Ports, 'store' | 'engine' | 'tables' | 'scheduler' | 'heartbeat'> {
  /** The ARN that the credentials belong to. */
  caller: string;
}

/** Opens the ports, once the credentials, the account and both buckets have proved right. It writes nothing. */
export async function openAws(
  environment: AwsEnvironment,
  options: { catalog: string; pollMs?: number; time?: ServiceTime },
): Promise<AwsPorts> {
  const config = clientConfig(environment.region, options.time);
  const caller = await identify(config);
  checkAccount(caller, environment);
  const s3 = await s3Client(config);
  const checks = await Promise.allSettled([checkBucket(s3, environment.state), checkBucket(s3, environment.warehouse)]);
  for (const check of checks) if (check.status === 'rejected') throw check.reason;

  return {
    caller: caller.arn,
    store: new S3Store(s3),
    engine: createEngine(emrClient(config), { pollMs: options.pollMs }),
    tables: new GlueTables(new GlueClient(config)),
    heartbeat: () => sendHeartbeat(config, options.catalog, environment.name),
    scheduler: environment.wakeUps ? new EventBridgeScheduler(config, options.catalog, environment) : undefined,
  };
}
