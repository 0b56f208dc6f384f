import type { Catalog } from '@runyard/catalog';
import { counted, formatInZone, type Instant } from '@runyard/core';

/** What the views of a pass need besides its steps. */
export interface Setting {
  catalog: Catalog;
  commit: string;
  /** What a suggested command needs so that it reaches the same catalog and environment, such as ` -e prod`. */
  flags: string;
}

/** In the job's own zone, as short as `--at` still reads it exactly. */
export function runTimeOf({ catalog }: Setting, job: string, runTime: Instant): string {
  return formatInZone(runTime, catalog.jobs.get(job)?.timezone ?? 'UTC')
    .replace(/:00(?=[+-])/, '')
    .replace('+00:00', 'Z');
}

export function runName(setting: Setting, { job, runTime }: { job: string; runTime: Instant }): string {
  return `${job} ${runTimeOf(setting, job, runTime)}`;
}

/** Such as `3 run times, A to B`. They are in order. */
export function spanOf(setting: Setting, job: string, runTimes: readonly Instant[]): string {
  const [first, last] = [runTimes.at(0), runTimes.at(-1)].map((time) => time && runTimeOf(setting, job, time));
  if (first === undefined) return 'no run times';
  return runTimes.length === 1 ? first : `${counted(runTimes.length, 'run time')}, ${first} to ${last ?? ''}`;
}

/** Such as `sensors in prod at 1a2b3c4`. */
export function titleOf({ catalog, commit }: Setting): string {
  const at = commit === 'uncommitted' ? '' : ` at ${shortCommit(commit)}`;
  return `${catalog.name} in ${catalog.environment.name}${at}`;
}

/** It keeps a `-dirty`. */
export function shortCommit(commit: string): string {
  return commit.replace(/(?<=^[0-9a-f]{7})[0-9a-f]+/, '');
}
