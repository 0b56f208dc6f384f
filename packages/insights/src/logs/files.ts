import { type Environment, logsLocation } from '@runyard/catalog';
import { logUriOf } from '@runyard/emr';
import type { Store, StoredObject, Submission } from '@runyard/reconciler';

export type StreamName = 'stdout' | 'stderr';

/** What one job run has logged so far. */
export interface RunLogs {
  /** The folder of the service's latest attempt at the job run. */
  location: string;
  objects: StoredObject[];
}

/** Where a job run's logs go, or `undefined` while there is no job run. */
export function logsLocationOf(
  environment: Environment,
  { request, jobRunId }: Pick<Submission, 'request' | 'jobRunId'>,
): string | undefined {
  if (jobRunId === undefined) return undefined;
  return `${logUriOf(request) ?? logsLocation(environment)}applications/${request.applicationId}/jobs/${jobRunId}/`;
}

/** Lists, since only the service knows whether it has put the logs below `attempts/<n>/`. */
export async function findLogs(store: Store, runLocation: string): Promise<RunLogs> {
  const objects = await store.list(runLocation);
  const latest = objects.reduce((most, { location }) => {
    const number = /^attempts\/(\d+)\//.exec(location.slice(runLocation.length))?.[1];
    return Math.max(most, Number(number ?? -1));
  }, -1);
  const location = latest < 0 ? runLocation : `${runLocation}attempts/${latest}/`;
  return { location, objects: objects.filter((object) => object.location.startsWith(location)) };
}

/** The files of the driver's stream, or of an executor's, oldest first. */
export function partsOf(logs: RunLogs, stream: StreamName, executor?: string): StoredObject[] {
  const pattern = new RegExp(
    `^(?:(?:SPARK|HIVE)_DRIVER|(?:SPARK_EXECUTOR|TEZ_TASK)/([^/]+))/(?:${stream}|archived/${stream}_(\\d+))(?:\\.gz)?$`,
  );
  const byIndex = new Map<number, StoredObject>();
  for (const object of logs.objects) {
    const match = pattern.exec(object.location.slice(logs.location.length));
    // While a file is being compressed both forms exist. The `.gz` is listed last, and is the one that stays.
    if (match && match[1] === executor) byIndex.set(Number(match[2] ?? Number.MAX_SAFE_INTEGER), object);
  }
  return [...byIndex].sort(([a], [b]) => a - b).map(([, object]) => object);
}

export function executorsOf(logs: RunLogs): string[] {
  const ids = logs.objects.flatMap(
    ({ location }) => /^(?:SPARK_EXECUTOR|TEZ_TASK)\/([^/]+)\//.exec(location.slice(logs.location.length))?.[1] ?? [],
  );
  return [...new Set(ids)];
}
