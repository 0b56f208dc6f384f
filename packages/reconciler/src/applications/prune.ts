import { MARK } from '@runyard/catalog';
import { openAttempts } from '../attempts/open-attempt.ts';
import { identify } from '../definitions/identity.ts';
import type { ApplicationRecord } from '../ledger/documents/index.ts';
import type { Session } from '../passes/session.ts';
import type { ApplicationStep } from '../passes/steps.ts';
import type { LiveApplication } from '../ports/index.ts';
import { changeState, rejection } from './execute.ts';
import type { ApplicationFinder } from './finder.ts';
import { planPrune, type Wait } from './plan.ts';

/** The records of applications that have left the catalog. */
export function departedApplications({ catalog, ledger }: Session): ApplicationRecord[] {
  return identify(ledger, 'applications', ledger.records.applications, catalog.applications).left;
}

export async function previewPrune(session: Session, finder: ApplicationFinder): Promise<ApplicationStep[]> {
  return (await unwanted(session, finder)).map(({ id, tags }) => ({
    kind: 'delete-application',
    application: tags[MARK.application] ?? id,
    id,
    reason: 'the catalog no longer has it',
  }));
}

/** Deletes the applications that carry our mark and that no definition stands for. It gives those still pending. */
export async function pruneApplications(session: Session, finder: ApplicationFinder): Promise<Map<string, Wait>> {
  const pending = new Map<string, Wait>();
  await session.isolated('applications', async () => {
    const doomed = await unwanted(session, finder);
    const remaining = new Set(doomed.map(({ id }) => id));
    const nameOf = ({ id, tags }: LiveApplication): string => `${tags[MARK.application] ?? ''} (${id})`;
    await session.each(
      doomed,
      (live) => `application ${nameOf(live)}`,
      async (live) => {
        const wait = await prune(session, finder, live.id);
        if (wait) pending.set(nameOf(live), wait);
        else remaining.delete(live.id);
      },
    );
    for (const { id, applicationId } of departedApplications(session)) {
      if (applicationId === undefined || !remaining.has(applicationId)) await session.ledger.removeApplication(id);
    }
  });
  return pending;
}

async function prune(session: Session, finder: ApplicationFinder, id: string): Promise<Wait | undefined> {
  // Twice: to stop it, and to delete it if that was quick.
  for (let round = 0; round < 2; round += 1) {
    const live = await session.ports.engine.getApplication(id);
    if (!live) return undefined;
    // An attempt needs its application to the end: for its job run's result, and perhaps for its checks.
    const isNeeded = openAttempts(session).some(({ attempt }) => attempt.main.request.applicationId === id);
    const next = planPrune(live, isNeeded || (await finder.isBusy(id)));
    if (next.kind === 'wait') return next;
    const reply = await changeState(session, live, next.kind);
    if (reply.kind === 'rejected') throw rejection(next, reply.why);
    if (reply.kind === 'later') return { kind: 'wait', reason: reply.why, settling: true };
    session.did(next);
    if (next.kind === 'delete-application') return undefined;
  }
  return { kind: 'wait', reason: 'it is stopping', settling: true };
}

async function unwanted(session: Session, finder: ApplicationFinder): Promise<LiveApplication[]> {
  const { catalog, ledger } = session;
  // Any unreadable record may be the one that needs an application, or has an attempt open on it (P6).
  for (const location of ledger.records.unreadable.keys()) ledger.requireReadable(location);
  const { identities } = identify(ledger, 'applications', ledger.records.applications, catalog.applications);
  const inUse = new Set<string>();
  // A definition that has no id yet may still turn out to stand for one with its name.
  const unsettled = new Set<string | undefined>();
  for (const [name, identity] of identities) {
    const record = identity.kind === 'known' ? identity.record : undefined;
    if (record?.applicationId !== undefined) inUse.add(record.applicationId);
    else
      unsettled
        .add(name)
        .add(record?.name ?? name)
        .add(catalog.applications.get(name)?.renamedFrom ?? name);
  }
  return (await finder.ours()).filter(({ id, tags }) => !inUse.has(id) && !unsettled.has(tags[MARK.application]));
}
