import type { CodeFile, Job, Pairing } from '@runyard/catalog';
import { ceilingPerHour } from '@runyard/emr';
import type { CatalogSnapshot } from './catalog-snapshot.ts';
import { compareFields } from './fields.ts';
import { fieldsOf, outlineOf } from './job-fields.ts';
import type { JobDiff } from './model.ts';
import type { Schedules } from './schedules.ts';

const NAME_BY_ROLE: Partial<Record<CodeFile['role'], string>> = {
  modules: 'imported modules',
  requirements: 'requirements',
};

export function compareJobs(
  { kept, removed }: Pairing<Job>,
  before: CatalogSnapshot | undefined,
  after: CatalogSnapshot,
  schedules: Schedules,
): JobDiff[] {
  const gone = removed.map(({ name }): JobDiff => ({ name, action: 'remove', behaves: true, fields: [], code: [] }));
  return gone.concat(
    kept.flatMap(({ before: old, after: job }) =>
      old && before ? (changedJob(old, before, job, after, schedules) ?? []) : newJob(job, after, schedules),
    ),
  );
}

function newJob(job: Job, after: CatalogSnapshot, schedules: Schedules): JobDiff {
  return {
    name: job.name,
    action: 'add',
    behaves: true,
    fields: compareFields(undefined, { values: outlineOf(job), snapshot: after }),
    code: compareCode(new Map(), filesOf(job, after)),
    ...(job.trigger === 'schedule' && job.schedule && { schedule: schedules.describe(job.schedule) }),
    ceilingPerHour: { after: ceilingPerHour(after.catalog, job) },
  };
}

function changedJob(
  old: Job,
  before: CatalogSnapshot,
  job: Job,
  after: CatalogSnapshot,
  schedules: Schedules,
): JobDiff | undefined {
  const behaves = fingerprintIn(before, old) !== fingerprintIn(after, job) || old.suspend !== job.suspend;
  const isRenamed = old.name !== job.name;
  if (!behaves && !isRenamed && labelsOf(old) === labelsOf(job)) return undefined;

  const fields = compareFields(
    { values: fieldsOf(old, job, before), snapshot: before },
    { values: fieldsOf(job, old, after), snapshot: after },
  );
  const ceiling = { before: ceilingPerHour(before.catalog, old), after: ceilingPerHour(after.catalog, job) };
  const isRescheduled =
    fields.some(({ path }) => /^(schedule\.|trigger$|suspend$)/.test(path)) &&
    job.trigger === 'schedule' &&
    !job.suspend;
  return {
    name: job.name,
    action: 'change',
    ...(isRenamed && { renamedFrom: old.name }),
    behaves,
    fields,
    code: compareCode(filesOf(old, before), filesOf(job, after)),
    ...(isRescheduled && job.schedule && { schedule: schedules.describe(job.schedule) }),
    ...(ceiling.before !== ceiling.after && { ceilingPerHour: ceiling }),
  };
}

export function fingerprintIn({ code }: CatalogSnapshot, { name }: Job): string | undefined {
  return code.get(name)?.fingerprint;
}

/** What a fingerprint leaves out. */
function labelsOf({ description, owner, outputs }: Job): string {
  return JSON.stringify([description, owner, outputs.map((output) => output.description)]);
}

/** The key of each file, which holds its content's hash. Runyard's own runner is no part of a job's change. */
function filesOf({ name }: Job, { code }: CatalogSnapshot): Map<string, string> {
  const files = (code.get(name)?.files ?? []).filter(({ role }) => role !== 'sqlRunner');
  return new Map(files.map(({ role, declared, key }) => [NAME_BY_ROLE[role] ?? declared, key]));
}

function compareCode(before: Map<string, string>, after: Map<string, string>): JobDiff['code'] {
  return [...new Set([...after.keys(), ...before.keys()])]
    .filter((file) => before.get(file) !== after.get(file))
    .map((file) => ({ file, action: !before.has(file) ? 'add' : after.has(file) ? 'change' : 'remove' }));
}
