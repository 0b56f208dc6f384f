import type { Outcome } from '../pass/outcome.ts';
import type { Context, Gate } from '../pass/pass.ts';
import { repeatPasses, type WaitOptions } from '../pass/repeat.ts';
import { once } from '../pass/stage.ts';
import { type Selection, selectionOf } from '../selection.ts';
import { sendCatalogAlert, watchCatalog } from '../stages/alert/catalog.ts';
import { sendAlerts } from '../stages/alert/send.ts';
import { signOff } from '../stages/alert/sign-off.ts';
import { syncApplications } from '../stages/applications/sync.ts';
import { expirePartitions } from '../stages/collect/expire.ts';
import { closeEnded, FOLLOW } from '../stages/follow/follow.ts';
import { stopOutdatedStreams } from '../stages/follow/streams.ts';
import { deliverOutboxes, queueRuns } from '../stages/queue/queue-runs.ts';
import { recoverJobs } from '../stages/recover/jobs.ts';
import { recoverTables } from '../stages/recover/tables.ts';
import { repairTables } from '../stages/repair/repair.ts';
import { startRuns } from '../stages/start/start.ts';
import { syncWakeUps } from '../stages/wake-ups/sync.ts';
import type { ApplyOptions } from './apply.ts';
import { gate } from './gate.ts';

export interface ReconcileOptions extends ApplyOptions, WaitOptions {}

/** Applies the catalog, follows, verifies and publishes what is open, and starts what is due. */
export function reconcile(context: Context, options: ReconcileOptions = {}): Promise<Outcome> {
  const selection = selectionOf(options.jobs);
  const admitted = reconciling('reconcile', selection, { prune: options.prune, thorough: false });
  return repeatPasses(context, admitted, { ...options, awaits: ({ name }) => selection.has(name) });
}

/** The stages of `reconcile`, and so of `plan`. Unless it is `thorough`, the checks for drift take turns. */
export function reconciling(
  purpose: 'reconcile' | 'plan',
  selection: Selection,
  { prune, thorough }: { prune?: boolean; thorough: boolean },
): Gate {
  const working = { selection, only: 'working' } as const;
  return gate(purpose, {
    selection,
    always: FOLLOW,
    withoutDefinitions: [sendCatalogAlert()],
    whileNewest: (role) => [
      syncApplications(selection, { prune: prune && role === 'deployer' }),
      recoverTables(working),
      recoverJobs(working),
      stopOutdatedStreams(selection),
      deliverOutboxes,
      queueRuns(selection, { due: true }),
      startRuns(({ name }) => selection.has(name), { turnsAmong: selection }),
      closeEnded,
      once(
        syncWakeUps({ thorough }),
        expirePartitions(selection, { thorough: false }),
        repairTables(selection, { thorough }),
      ),
      sendAlerts(watchCatalog),
      signOff(),
    ],
  });
}
