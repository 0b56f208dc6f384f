import { type Application, downstreamOf, type Job, likelyRenames, pair, type Pairing } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { estimateCost } from '@runyard/emr';
import { compareApplications } from './applications.ts';
import type { CatalogSnapshot } from './catalog-snapshot.ts';
import { compareJobs, fingerprintIn } from './jobs.ts';
import type { EnvironmentChanges, JobDiff } from './model.ts';
import { startedRuns } from './runs.ts';
import { Schedules } from './schedules.ts';
import { compareSettings, keepsLedger, warningsAboutSettings } from './settings.ts';
import { compareTables } from './tables.ts';

/** A revision's environments by name. One without a catalog has none. */
export type Revision = ReadonlyMap<string, CatalogSnapshot>;

/** What deploying `after` over `before` does to each environment. Those on AWS come first. It is pure. */
export function compareRevisions(before: Revision, after: Revision, now: Instant): EnvironmentChanges[] {
  const schedules = new Schedules(now);
  const removed = [...before].filter(([name]) => !after.has(name));
  const kept = [...after].map(([name, snapshot]) => {
    const changes = compareEnvironment(before.get(name), snapshot, schedules);
    const { state } = snapshot.catalog.environment;
    const [formerName] = removed.find(([, { catalog }]) => catalog.environment.state === state) ?? [];
    if (formerName !== undefined) {
      changes.warnings.push(
        `Its state belongs to "${formerName}", and will be refused. Keep that name, or use a new "state".`,
      );
    }
    return changes;
  });
  const isLocal = ({ environment }: EnvironmentChanges): number => Number(environment === 'local');
  return [...removed.map(([name]) => removedEnvironment(name)), ...kept.sort((a, b) => isLocal(a) - isLocal(b))];
}

function removedEnvironment(environment: string): EnvironmentChanges {
  return {
    environment,
    action: 'remove',
    warnings: [],
    settings: [],
    applications: [],
    jobs: [],
    tables: [],
    runs: [],
    downstream: [],
  };
}

function compareEnvironment(
  before: CatalogSnapshot | undefined,
  after: CatalogSnapshot,
  schedules: Schedules,
): EnvironmentChanges {
  const applicationPairs = pair(before?.catalog.applications, after.catalog.applications);
  const jobPairs = pair(before?.catalog.jobs, after.catalog.jobs);
  const settings = compareSettings(before, after);
  const applications = compareApplications(applicationPairs, before, after);
  const jobs = compareJobs(jobPairs, before, after, schedules);
  const tables = compareTables(before?.catalog, after.catalog);
  const hasChanges = !before || [settings, applications, jobs, tables].some(({ length }) => length > 0);

  const known = before && keepsLedger(before.catalog, after.catalog) ? before : undefined;
  const deployed = jobPairs.kept.map(({ before: old, after: job }) => ({
    before: known && old,
    after: job,
    isChanged: !known || !old || fingerprintIn(known, old) !== fingerprintIn(after, job),
  }));
  return {
    environment: after.catalog.environment.name,
    ...(hasChanges && { action: before ? 'change' : 'add' }),
    warnings: before
      ? [
          ...warningsAboutSettings(before.catalog, after.catalog),
          ...renameWarnings(applicationPairs, jobPairs, { before, after }),
        ]
      : [],
    settings,
    applications,
    jobs,
    tables,
    runs: startedRuns(deployed, applications, schedules),
    downstream: downstreamOfChanges(jobs, before, after),
    ...(hasChanges && { cost: { before: estimateCost(before?.catalog), after: estimateCost(after.catalog) } }),
  };
}

function renameWarnings(
  applications: Pairing<Application>,
  jobs: Pairing<Job>,
  snapshots: Record<'before' | 'after', CatalogSnapshot>,
): string[] {
  const ofJobs = likelyRenames(jobs, (job, side) => [
    fingerprintIn(snapshots[side], job) ?? '',
    ...job.outputs.map(({ table }) => table),
  ]);
  return [
    ...likelyRenames(applications, ({ settings }) => [JSON.stringify(settings)]).map(
      ({ from, to }) =>
        `${to} looks like ${from} renamed. Without "renamedFrom: ${from}" a second application is created.`,
    ),
    ...ofJobs.map(
      ({ from, to }) =>
        `${to} looks like ${from} renamed. Without "renamedFrom: ${from}" it loses its history and starts afresh.`,
    ),
  ];
}

function downstreamOfChanges(jobs: JobDiff[], before: CatalogSnapshot | undefined, after: CatalogSnapshot): string[] {
  const causes = jobs.filter(({ behaves }) => behaves);
  const namesOf = (isRemoved: boolean): string[] =>
    causes.filter(({ action }) => (action === 'remove') === isRemoved).map(({ name }) => name);
  const affected = new Set([
    ...downstreamOf(after.catalog, namesOf(false)),
    ...(before ? downstreamOf(before.catalog, namesOf(true)) : []),
  ]);
  for (const { name } of causes) affected.delete(name);
  return [...after.catalog.jobs.keys()].filter((name) => affected.has(name));
}
