import { outputOf } from '@runyard/catalog';
import type { Step } from '../../events/steps.ts';
import { jobSubject, tableSubject } from '../../events/subjects.ts';
import { openAttempts } from '../../jobs/open-attempt.ts';
import { LedgerConflict } from '../../ledger/document-io.ts';
import type { JobRecord, SliceRecord, Version } from '../../ledger/documents/index.ts';
import { inParallel } from '../../parallel.ts';
import { eachIsolated, type Result } from '../../pass/results.ts';
import type { Action, Stage, Take, View } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { References } from '../../tables/references.ts';
import { type Garbage, Survey } from './plan.ts';

/** Deletes the files of recorded attempts that nothing refers to any more (P6). */
export function collect(selection: Selection): Stage {
  return async (view, take) => {
    const { catalog, ledger } = view;
    const survey = await surveyData(view);
    const slices = survey.slices.filter(({ table }) => selection.has(outputOf(catalog, table)?.job.name ?? ''));
    const records = [...ledger.records.jobs.values()].filter(({ name }) => selection.has(name));
    return [
      ...(await eachIsolated(
        slices,
        ({ table }) => tableSubject({ name: table }),
        (slice) => collectVersions(view, take, survey, slice),
      )),
      ...(await eachIsolated(records, jobSubject, (record) => collectUnpublished(view, take, survey, record))),
    ];
  };
}

/** Reads all that could refer to data. Any failure stops `gc`: a partial picture would make live data look unused. */
async function surveyData({ catalog, ledger, ports }: View): Promise<Survey> {
  ledger.requireAllReadable();
  const references = new References();
  for (const { attempt } of openAttempts(ledger.records)) {
    for (const { location } of [...attempt.pins, ...attempt.outputs]) references.add(location);
  }
  const slices = await inParallel(ledger.records.tables.values(), async ({ name, kind }) => {
    const own = await ledger.slices(name);
    // Someone may have pointed it at an old version by hand, or a move may not have reached it yet.
    for (const location of await TABLE_KINDS[kind].reachable(ports, name)) references.add(location);
    return own;
  });
  const deployed = { records: ledger.records, catalog, commit: ports.repository.commit };
  return new Survey(deployed, slices.flat(), references, ports.clock.now());
}

async function collectVersions(view: View, take: Take, survey: Survey, seen: SliceRecord): Promise<Result[]> {
  const { table, name } = seen;
  // Until the move is through, it is not known when readers left what it displaces.
  const garbage = view.ledger.table(table)?.pending?.slice === name ? [] : survey.expiredIn(seen);
  if (garbage.length === 0) return [];
  const isGarbage = (version: Version): boolean => garbage.some(({ attemptId }) => attemptId === version.attemptId);
  const rewrite = (change: (versions: Version[]) => Version[]): Action => ({
    async act({ ledger }) {
      const stored = await ledger.slice(table, name);
      if (!stored) return;
      if (stored.value.lastMove.id !== seen.lastMove.id) throw new LedgerConflict(ledger.layout.slice(table, name));
      await ledger.saveSlice({ ...stored.value, versions: change(stored.value.versions) }, stored.version);
    },
  });
  // Marked first, so that no rollback can point at a version that is half deleted.
  await take(rewrite((versions) => versions.map((each) => (isGarbage(each) ? { ...each, collecting: true } : each))));
  for (const each of garbage) await deleteData(view, take, each);
  return take(rewrite((versions) => versions.filter((each) => !isGarbage(each))));
}

async function collectUnpublished(view: View, take: Take, survey: Survey, { id }: JobRecord): Promise<Result[]> {
  const collected = await view.ledger.collected(id);
  for (const entry of await view.ledger.attempts(id)) {
    if (collected.has(entry.id) || survey.isPublishedWhole(id, entry)) continue;
    const attempt = await view.ledger.attempt(entry);
    const garbage = survey.leftBy(attempt);
    for (const each of garbage) await deleteData(view, take, each);
    if (garbage.length === attempt.outputs.length)
      await take({ record: (ledger) => ledger.addCollected(id, entry.id) });
  }
  return [];
}

async function deleteData({ ports: { store } }: View, take: Take, { kind, ...data }: Garbage): Promise<void> {
  const objects = await TABLE_KINDS[kind].collect(store, data);
  if (objects.length === 0) return;
  const { table, attemptId, location, reason } = data;
  const bytes = objects.reduce((sum, { size }) => sum + size, 0);
  const step: Step = { kind: 'delete-data', table, attemptId, location, files: objects.length, bytes, reason };
  await take({ steps: [step], act: ({ ports }) => ports.store.remove(objects.map((object) => object.location)) });
}
