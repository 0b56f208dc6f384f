import type { Environment } from './model/catalog.ts';
import type { TableName } from './model/table.ts';

export function codeLocation(environment: Environment, key: string): string {
  return `${environment.state}code/${key}`;
}

export function logsLocation(environment: Environment): string {
  return `${environment.state}logs/`;
}

/** It follows the job's id and not its name, so that a renamed stream carries on where it was. */
export function checkpointLocation(environment: Environment, jobId: string): string {
  return `${environment.state}checkpoints/${jobId}/`;
}

export function tableRoot(environment: Environment, table: TableName): string {
  return `${environment.warehouse}${table.replace('.', '/')}/`;
}

export function outputLocation(environment: Environment, table: TableName, attemptId: string): string {
  return `${tableRoot(environment, table)}${attemptId}/`;
}

export function asFolder(location: string): string {
  return location.endsWith('/') ? location : `${location}/`;
}
