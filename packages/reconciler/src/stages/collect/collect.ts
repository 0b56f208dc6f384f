import type { TableName } from '@runyard/catalog';
import type { Step } from '../../events/steps.ts';
import { itsJob, tableSubject } from '../../events/subjects.ts';
import { openAttempts } from '../../jobs/open-attempt.ts';
import type { Slice } from '../../ledger/documents/index.ts';
import { inParallel } from '../../parallel.ts';
import { eachIsolated, isolated, type Result } from '../../pass/results.ts';
import type { Stage, Take, View } from '../../pass/stage.ts';
import type { StoredObject } from '../../ports/index.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { publishedTable } from '../rollback/target.ts';
import { type Garbage, hindranceTo, sliceWithout } from './plan.ts';
import { prune } from './prune.ts';
import { referencesTo, type Survey, surveyData, type Sweep } from './survey.ts';

/** Deletes the files of recorded attempts that nothing refers to any more (P6), and then what the ledger kept for them. */
export function collect(sweep: Sweep): Stage {
  return async (view, take) => {
    const { catalog, ledger } = view;
    ledger.requireAllReadable();
    const survey = await surveyData(view, take, sweep);
    const all = [...[...survey.slices.values()].flat(), ...survey.attempts].flatMap(({ garbage }) => garbage);
    const references = await referencesTo(view, all);
    const hindranceOf = (garbage: Garbage): string | undefined =>
      hindranceTo(garbage, catalog.environment.warehouse, references);
    const free = (garbage: readonly Garbage[]): Garbage[] => garbage.filter((each) => hindranceOf(each) === undefined);
    const spared = (sweep.isNow ? all : []).flatMap((each): Step[] => {
      const [{ table, attemptId, location }, reason] = [each, hindranceOf(each)];
      return reason === undefined ? [] : [{ kind: 'spare-data', table, attemptId, location, reason }];
    });

    const freed = [...survey.slices].map(([name, own]) => ({
      name,
      slices: own
        .map(({ slice, garbage }) => ({ slice, garbage: free(garbage) }))
        .filter(({ garbage }) => garbage.length > 0),
    }));
    const ofTables = await eachIsolated(freed, tableSubject, ({ name, slices }) =>
      collectVersions(view, take, name, slices, survey.retained),
    );
    const ofAttempts = await eachIsolated(survey.attempts, itsJob, async ({ record, attempt, garbage }) => {
      for (const each of free(garbage)) await deleteData(view, take, each);
      const isThrough = free(garbage).length === attempt.outputs.length;
      return isThrough ? take({ record: (writable) => writable.addCollected(record.id, attempt.id) }) : [];
    });
    const isAll = sweep.selection.isEverything && sweep.table === undefined;
    const manifests = isAll
      ? await isolated({ kind: 'ledger' }, () => pruneManifests(view, take, survey.retained))
      : [];
    return take({ steps: spared, results: [...survey.failures, ...ofTables, ...ofAttempts, ...manifests] });
  };
}

async function collectVersions(
  view: View,
  take: Take,
  table: TableName,
  slices: readonly { slice: Slice; garbage: Garbage[] }[],
  retained: Survey['retained'],
): Promise<Result[]> {
  if (slices.length === 0) return [];
  const save = (isDeleted: boolean): Promise<Result[]> => {
    const changes = slices.map(({ slice, garbage }) => ({
      before: slice,
      after: sliceWithout(slice, garbage, isDeleted),
    }));
    return take({ record: (ledger) => ledger.saveSlices(publishedTable(view, table), changes) });
  };
  // Marked first, so that no rollback can point at a version that is half deleted.
  await save(false);
  const garbage = slices.flatMap((each) => each.garbage);
  await inParallel(garbage, (each) => deleteData(view, take, each));
  await save(true);
  for (const { attemptId, takes } of garbage) if (!takes) retained.get(attemptId)?.delete(table);
  return [];
}

async function deleteData({ ports: { store } }: View, take: Take, { kind, takes, ...data }: Garbage): Promise<void> {
  const { table, attemptId, location, reason } = data;
  const all = await TABLE_KINDS[kind].collect(store, data);
  const objects = takes ? partOf(all, location, takes) : all;
  if (objects.length === 0) return;
  const bytes = objects.reduce((sum, { size }) => sum + size, 0);
  const step: Step = { kind: 'delete-data', table, attemptId, location, files: objects.length, bytes, reason };
  await take({ steps: [step], act: ({ ports }) => ports.store.remove(objects.map((object) => object.location)) });
}

/** The files in some of a version's folders, with the samples beside it, which may be rows of any of them. */
function partOf(all: readonly StoredObject[], place: string, takes: (path: string) => boolean): StoredObject[] {
  const isInside = ({ location }: StoredObject): boolean => location.startsWith(place);
  const isTaken = ({ location }: StoredObject): boolean =>
    takes(location.slice(place.length, location.lastIndexOf('/') + 1));
  const part = all.filter(isInside).filter(isTaken);
  return part.length > 0 ? [...all.filter((file) => !isInside(file)), ...part] : [];
}

/** A manifest serves the publication of its attempt, and rollbacks to it. */
async function pruneManifests({ ledger, ports }: View, take: Take, retained: Survey['retained']): Promise<Result[]> {
  const location = ledger.layout.manifests;
  const open = new Set(openAttempts(ledger.records).map(({ attempt }) => attempt.id));
  const spent = (await ports.store.list(location)).filter((file) => {
    const id = file.location.slice(location.length, file.location.lastIndexOf('/'));
    return !open.has(id) && !retained.get(id)?.size;
  });
  return prune(take, { what: 'manifests', location, reason: 'their data is gone' }, spent);
}
