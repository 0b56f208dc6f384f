import { itsJob } from '../../events/subjects.ts';
import { awaitedRuns, isStreaming, type OpenAttempt, saveAttempt } from '../../jobs/open-attempt.ts';
import { type Availability, availabilityIn, eachIsolated } from '../../pass/results.ts';
import type { Stage, View } from '../../pass/stage.ts';
import { RunWatcher } from '../../pass/watcher.ts';
import type { Selection } from '../../selection.ts';
import { advanceAttempt } from './advance.ts';

/** A streaming job run never ends by itself, so it is stopped, gracefully, whenever it is no longer the wanted one. */
export function stopOutdatedStreams(selection: Selection): Stage {
  return (view, take, earlier) => {
    const availability = availabilityIn(earlier);
    const outdated = awaitedRuns(view.ledger.records).flatMap((run) => {
      const because = isStreaming(run.attempt) && !run.attempt.stop && whyOutdated(view, availability, selection, run);
      return because ? [{ ...run, attempt: { ...run.attempt, stop: { why: 'restart', because } as const } }] : [];
    });
    const watcher = new RunWatcher(view.ports, outdated);
    return eachIsolated(outdated, itsJob, async (run) => {
      await take({ record: (ledger) => saveAttempt(ledger, run, run.attempt) });
      return advanceAttempt(view, take, watcher, run);
    });
  };
}

function whyOutdated(
  { catalog, ledger }: View,
  availability: ReadonlyMap<string, Availability>,
  selection: Selection,
  { record, attempt }: OpenAttempt,
): string | undefined {
  const { applications } = ledger.records;
  const host = [...applications.values()].find(
    ({ applicationId }) => applicationId === attempt.main.request.applicationId,
  );
  // `plan` records no drain, and knows of it only from the stage before.
  if (host && (host.draining || availability.get(host.name)?.kind === 'blocked')) {
    return `the application ${host.name} has to restart`;
  }
  if (!record.applied) return 'the job left the catalog';
  if (record.applied.fingerprint !== attempt.fingerprint) return 'its definition or code changed';
  return selection.has(record.name) && catalog.jobs.get(record.name)?.suspend ? 'the job is suspended' : undefined;
}
