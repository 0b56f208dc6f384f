import { GlueClient } from '@aws-sdk/client-glue';
import type { S3Client } from '@aws-sdk/client-s3';
import type { AwsEnvironment } from '@runyard/catalog';
import type { ServiceTime } from '@runyard/core';
import { LedgerReader, type Ports } from '@runyard/reconciler';
import { type Caller, checkAccount, checkBucket, identify } from './access.ts';
import { type ClientConfig, clientConfig } from './clients.ts';
import { emrClient } from './engine/client.ts';
import { createEngine } from './engine/engine.ts';
import { sendHeartbeat } from './heartbeat.ts';
import { checkedLazily } from './lazy-checks.ts';
import { EventBridgeScheduler } from './scheduler/scheduler.ts';
import { s3Client, S3Store } from './store.ts';
import { GlueTables } from './tables/tables.ts';

export interface AwsPorts extends Pick<Ports, 'store' | 'engine' | 'tables' | 'scheduler' | 'heartbeat'> {
  /** The ARN that the credentials belong to. */
  caller: string;
}

interface OpenOptions {
  catalog: string;
  pollMs?: number;
  time?: ServiceTime;
}

/** Opens the ports, once the credentials, the account and both buckets have proved right. It writes nothing. */
export async function openAws(environment: AwsEnvironment, options: OpenOptions): Promise<AwsPorts> {
  const config = clientConfig(environment.region, options.time);
  const s3 = await s3Client(config);
  const caller = await checkAccess(config, s3, environment);
  return { caller: caller.arn, ...portsOn(config, s3, environment, options) };
}

/** For a command that only reads. It spends no call on those checks while the ledger answers. */
export async function openAwsToRead(
  environment: AwsEnvironment,
  options: OpenOptions,
): Promise<Omit<AwsPorts, 'caller'>> {
  const config = clientConfig(environment.region, options.time);
  const s3 = await s3Client(config);
  const ports = portsOn(config, s3, environment, options);
  const { open } = new LedgerReader(ports.store, environment.state).layout;
  return checkedLazily(ports, open, () => checkAccess(config, s3, environment));
}

async function checkAccess(config: ClientConfig, s3: S3Client, environment: AwsEnvironment): Promise<Caller> {
  const caller = await identify(config);
  checkAccount(caller, environment);
  const checks = await Promise.allSettled([checkBucket(s3, environment.state), checkBucket(s3, environment.warehouse)]);
  for (const check of checks) if (check.status === 'rejected') throw check.reason;
  return caller;
}

function portsOn(
  config: ClientConfig,
  s3: S3Client,
  environment: AwsEnvironment,
  options: OpenOptions,
): Omit<AwsPorts, 'caller'> {
  return {
    store: new S3Store(s3),
    engine: createEngine(emrClient(config), { pollMs: options.pollMs }),
    tables: new GlueTables(new GlueClient(config)),
    heartbeat: () => sendHeartbeat(config, options.catalog, environment.name),
    scheduler: environment.wakeUps ? new EventBridgeScheduler(config, options.catalog, environment) : undefined,
  };
}
