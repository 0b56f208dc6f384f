import { createHash } from 'node:crypto';
import type { AwsEnvironment } from '@runyard/catalog';

/** What `bootstrap` names an environment's resources. The reconciler works the same names out, so no YAML holds them. */
export interface ResourceNames {
  /** The stack, the schedule group, the event bus and the dashboard. */
  base: string;
  deployRole: string;
  planRole: string;
  schedulerRole: string;
}

/** Leaves room for a suffix within the 64 characters of a role's name. */
const LONGEST_BASE = 52;

export const WAKE_UP_EVENT = { Source: 'runyard', DetailType: 'Wake-up' };
export const METRIC_NAMESPACE = 'Runyard';

export function resourceNames(catalog: string, environment: string): ResourceNames {
  const full = `runyard-${catalog}-${environment}`;
  const plain = full.replace(/[^A-Za-z0-9-]/g, '-');
  const isExact = plain === full && full.length <= LONGEST_BASE;
  const base = isExact ? full : `${plain.slice(0, LONGEST_BASE - 9)}-${digest(full, 8)}`;
  return { base, deployRole: `${base}-deploy`, planRole: `${base}-plan`, schedulerRole: `${base}-scheduler` };
}

/** What each `reconcile` adds one to, and what the alarm for stopped passes watches. */
export function heartbeatMetric(
  catalog: string,
  environment: string,
): { Namespace: string; MetricName: string; Dimensions: { Name: string; Value: string }[] } {
  const Dimensions = [
    { Name: 'Catalog', Value: catalog },
    { Name: 'Environment', Value: environment },
  ];
  return { Namespace: METRIC_NAMESPACE, MetricName: 'Passes', Dimensions };
}

/** An ARN in the environment's account and Region. IAM has no Region. */
export function arnIn({ account, region }: AwsEnvironment, service: string, resource: string): string {
  return `arn:${partitionOf(region)}:${service}:${service === 'iam' ? '' : region}:${account}:${resource}`;
}

export function partitionOf(region: string): string {
  if (region.startsWith('cn-')) return 'aws-cn';
  return region.startsWith('us-gov-') ? 'aws-us-gov' : 'aws';
}

export function digest(text: string, length: number): string {
  return createHash('sha256').update(text).digest('hex').slice(0, length);
}
