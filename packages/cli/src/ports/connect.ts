import type { AlertTarget, Catalog } from '@runyard/catalog';
import type { ServiceTime } from '@runyard/core';
import { exceptionInLog } from '@runyard/insights';
import type { AlertSink, Ports, Repository } from '@runyard/reconciler';
import { keepHeapSmall } from '../frame/v8-settings.ts';
import type { Invocation } from '../frame/invocation.ts';
import { pythonFolder } from '../installation.ts';
import { awsTime, systemClock, thisHost } from './system.ts';

type Adapters = Pick<Ports, 'store' | 'engine' | 'tables' | 'scheduler' | 'heartbeat'>;

/** The one place where adapters are chosen. Each is loaded only where it is used, since the AWS SDK is slow to load. */
export async function connect(
  { output }: Invocation,
  catalog: Catalog,
  repository: Repository,
  { onlyReads = false } = {},
): Promise<Ports> {
  keepHeapSmall();
  const onProgress = (message: string): void => {
    output.progress(message);
  };
  const time = awsTime(onProgress);
  const adapters = await openAdapters(catalog, time, onProgress, onlyReads);
  return {
    ...adapters,
    exceptionInLog: (run) => exceptionInLog(adapters.store, catalog.environment, run),
    alerts: await Promise.all(catalog.environment.alerts.map(openAlertSink)),
    repository,
    clock: { ...systemClock, now: () => time.now() },
    host: thisHost(),
  };
}

export async function openAdapters(
  { name, environment }: Catalog,
  time: ServiceTime,
  onProgress: (message: string) => void,
  onlyReads = false,
): Promise<Adapters> {
  if (environment.kind === 'local') {
    const { openLocal } = await import('@runyard/local');
    return openLocal(environment, { onProgress, pythonFolder: pythonFolder() });
  }
  const { openAws, openAwsToRead } = await import('@runyard/aws');
  const pollMs = Number(process.env.RUNYARD_POLL_MS);
  return (onlyReads ? openAwsToRead : openAws)(environment, {
    catalog: name,
    time,
    pollMs: pollMs > 0 ? pollMs : undefined,
  });
}

async function openAlertSink(target: AlertTarget): Promise<AlertSink> {
  const { githubIssueSink, webhookSink } = await import('@runyard/github');
  return target.kind === 'githubIssue' ? githubIssueSink(process.env) : webhookSink(target.urlVariable, process.env);
}
