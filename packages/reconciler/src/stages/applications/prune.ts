import { MARK } from '@runyard/catalog';
import type { Subject } from '../../events/subjects.ts';
import { openAttempts } from '../../jobs/open-attempt.ts';
import type { ApplicationRecord } from '../../ledger/documents/index.ts';
import { identify } from '../../ledger/identity.ts';
import { type Availability, eachIsolated, isolated, type Result } from '../../pass/results.ts';
import type { Change, Means, Take, View } from '../../pass/stage.ts';
import type { LiveApplication } from '../../ports/index.ts';
import { changeState, rejection } from './execute.ts';
import type { ApplicationFinder } from './finder.ts';
import { deletionOf, isWait, planPrune } from './plan.ts';

type Synced = ReadonlyMap<string, Availability>;

const ALL: Subject = { kind: 'applications' };

/** The records of applications that have left the catalog. */
export function departedApplications({ catalog, ledger }: View): ApplicationRecord[] {
  return identify(ledger, 'applications', ledger.records.applications, catalog.applications).left;
}

/** Deletes the applications that carry our mark and that no definition stands for. */
export function pruneApplications(
  view: View,
  take: Take,
  finder: ApplicationFinder,
  synced: Synced,
): Promise<Result[]> {
  return isolated(ALL, async () => {
    const results = await eachIsolated(await unwanted(view, finder, synced), subjectOf, (live) =>
      prune(view, take, finder, live),
    );
    const remaining = results.flatMap((result) =>
      'subject' in result && 'id' in result.subject ? result.subject.id : [],
    );
    const gone = departedApplications(view).filter(({ applicationId = '' }) => !remaining.includes(applicationId));
    const forget = ({ id }: ApplicationRecord): Promise<Result[]> =>
      take({ record: (ledger) => ledger.removeApplication(id) });
    return [...results, ...(await eachIsolated(gone, () => ALL, forget))];
  });
}

async function prune(
  { ledger, ports }: View,
  take: Take,
  finder: ApplicationFinder,
  found: LiveApplication,
): Promise<Result[]> {
  const { id } = found;
  const subject = subjectOf(found);
  const stopping: Result = { kind: 'settling', subject, reason: 'it is stopping' };
  const round = async (): Promise<Result[]> => {
    const live = await ports.engine.getApplication(id);
    if (!live) return [];
    // An attempt needs its application to the end: for its job run's result, and perhaps for its checks.
    const isNeeded = openAttempts(ledger.records).some(({ attempt }) => attempt.main.request.applicationId === id);
    const next = planPrune(live, isNeeded || (await finder.isBusy(id)));
    const act = async ({ ports: { engine } }: Means): Promise<Change> => {
      if (isWait(next)) return { results: [{ ...next, subject }] };
      const reply = await changeState(engine, live, next.kind);
      if (reply.kind === 'rejected') throw rejection(next, reply.why);
      if (reply.kind === 'later') return { results: [{ kind: 'settling', subject, reason: reply.why }] };
      return { steps: [next], results: next.kind === 'stop-application' ? [stopping] : [] };
    };
    return take({ steps: [deletionOf(live)], act });
  };
  const results = await round();
  // It may have stopped at once.
  return results.includes(stopping) ? round() : results;
}

function subjectOf({ id, tags }: LiveApplication): Subject {
  return { kind: 'application', name: tags[MARK.application] ?? '', id };
}

async function unwanted(
  { catalog, ledger }: View,
  finder: ApplicationFinder,
  synced: Synced,
): Promise<LiveApplication[]> {
  ledger.requireAllReadable();
  const { identityOf } = identify(ledger, 'applications', ledger.records.applications, catalog.applications);
  const inUse = new Set<string>();
  // A definition that has no id yet may still turn out to stand for one with its name.
  const unsettled = new Set<string | undefined>();
  for (const wanted of catalog.applications.values()) {
    const { name, renamedFrom = name } = wanted;
    const { record } = identityOf(name);
    const state = synced.get(name);
    // `plan` has only foreseen the one that it will stand for.
    if (state?.kind === 'ready' && !state.live) {
      const reused = record && (await finder.unclaimedFor(wanted, record));
      if (reused) inUse.add(reused.id);
    } else if (record?.applicationId !== undefined) inUse.add(record.applicationId);
    else for (const each of [name, renamedFrom, record?.name ?? name]) unsettled.add(each);
  }
  return (await finder.ours()).filter(({ id, tags }) => !inUse.has(id) && !unsettled.has(tags[MARK.application]));
}
