import { subjectOfJob } from '../definitions/jobs.ts';
import type { Selection } from '../passes/selection.ts';
import type { Session } from '../passes/session.ts';
import { advanceAttempt } from './advance.ts';
import { awaitedRun, isStreaming, openAttempts, saveAttempt, type OpenAttempt } from './open-attempt.ts';
import type { RunWatcher } from './watcher.ts';

/** A streaming job run never ends by itself, so it is stopped, gracefully, whenever it is no longer the wanted one. */
export async function stopOutdatedStreams(session: Session, watcher: RunWatcher, selection: Selection): Promise<void> {
  const outdated = openAttempts(session).flatMap((open) => {
    const { attempt } = open;
    const because =
      isStreaming(attempt) && !attempt.stop && awaitedRun(attempt) && whyOutdated(session, open, selection);
    return because ? [{ open, because }] : [];
  });
  await session.each(
    outdated,
    ({ open }) => subjectOfJob(open.record),
    async ({ open, because }) => {
      await saveAttempt(session, open, { ...open.attempt, stop: { why: 'restart', because } });
      await advanceAttempt(session, watcher, open);
    },
  );
}

function whyOutdated(
  { catalog, ledger }: Session,
  { record, attempt }: OpenAttempt,
  selection: Selection,
): string | undefined {
  const { applications } = ledger.records;
  const host = [...applications.values()].find(
    ({ applicationId }) => applicationId === attempt.main.request.applicationId,
  );
  if (host?.draining) return `the application ${host.name} has to restart`;
  if (!record.applied) return 'the job left the catalog';
  if (record.applied.fingerprint !== attempt.fingerprint) return 'its definition or code changed';
  return selection.has(record.name) && catalog.jobs.get(record.name)?.suspend ? 'the job is suspended' : undefined;
}
