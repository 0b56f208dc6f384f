import type { Application, Pairing } from '@runyard/catalog';
import { compareApplication } from '@runyard/emr';
import type { CatalogSnapshot } from './catalog-snapshot.ts';
import { compareFields, describeChange, type Side } from './fields.ts';
import type { ApplicationDiff, Update } from './model.ts';

const GRAVEST_FIRST: Update[] = ['replace', 'drain', 'live'];

export function compareApplications(
  { kept, removed }: Pairing<Application>,
  before: CatalogSnapshot | undefined,
  after: CatalogSnapshot,
): ApplicationDiff[] {
  const jobCounts = new Map<string, number>();
  for (const { application } of after.catalog.jobs.values())
    jobCounts.set(application, (jobCounts.get(application) ?? 0) + 1);

  const gone = removed.map(({ name }): ApplicationDiff => ({ name, action: 'remove', fields: [], jobs: 0 }));
  return gone.concat(
    kept.flatMap(({ before: old, after: now }): ApplicationDiff[] => {
      const { name, settings, tags } = now;
      const jobs = jobCounts.get(name) ?? 0;
      if (!old || !before) {
        return [
          {
            name,
            action: 'add',
            fields: compareFields(undefined, { values: { ...settings, tags }, snapshot: after }),
            jobs,
          },
        ];
      }
      const labels = compareFields(labelsOf(old, before), labelsOf(now, after));
      const fields = [...settingChanges(old, now), ...labels.map((change) => ({ ...change, update: 'live' as const }))];
      const isRenamed = old.name !== name;
      if (fields.length === 0 && !isRenamed) return [];
      const update = GRAVEST_FIRST.find((each) => fields.some((field) => field.update === each)) ?? 'live';
      return [{ name, action: 'change', ...(isRenamed && { renamedFrom: old.name }), update, fields, jobs }];
    }),
  );
}

/** The reconciler's own comparison, with the base standing in for the live application. */
function settingChanges(old: Application, now: Application): ApplicationDiff['fields'] {
  return compareApplication(now.settings, old.settings, old.settings).flatMap(({ how, details }) =>
    details.map(({ path, from, to }) => ({
      ...describeChange(path, textOf(from), textOf(to)),
      update: how === 'stopped' ? 'drain' : how,
    })),
  );
}

function labelsOf({ tags, adopt }: Application, snapshot: CatalogSnapshot): Side {
  return { values: { tags, adopt }, snapshot };
}

function textOf(value: unknown): string | string[] | undefined {
  if (Array.isArray(value)) return value.map(String);
  return typeof value === 'string' || value === undefined ? value : JSON.stringify(value);
}
