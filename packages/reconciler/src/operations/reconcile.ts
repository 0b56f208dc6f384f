import { heartbeatOf } from '../alerts/heartbeat.ts';
import { Alerter } from '../alerts/send.ts';
import { stopOutdatedStreams } from '../attempts/streams.ts';
import type { JobRecord } from '../ledger/documents/index.ts';
import type { Outcome } from '../passes/outcome.ts';
import { repeatPasses } from '../passes/repeat.ts';
import { selectionOf } from '../passes/selection.ts';
import { Session, type Context } from '../passes/session.ts';
import { repairTablesInTurn } from '../publishing/drift.ts';
import { queueRuns } from '../queue/queue-runs.ts';
import { syncWakeUps } from '../wake-ups/sync.ts';
import type { ApplyOptions } from './apply.ts';

export interface ReconcileOptions extends ApplyOptions {
  wait?: boolean;
  timeoutMs?: number;
}

/** Applies the catalog, follows, verifies and publishes what is open, and starts what is due. */
export function reconcile(context: Context, options: ReconcileOptions = {}): Promise<Outcome> {
  const session = new Session(context);
  const selection = selectionOf(options.jobs);
  const alerter = new Alerter(session);
  const isSelected = ({ name }: JobRecord): boolean => selection.has(name);
  const beat = heartbeatOf(session);
  let hasCheckedDrift = false;

  return repeatPasses(session, { ...options, awaits: isSelected }, async (pass) => {
    const isCurrent = await pass.deploy(selection);
    await pass.follow();
    const { deployment } = session.ledger.records;
    if (!isCurrent || !deployment) return;

    await pass.syncApplications(selection, options);
    await stopOutdatedStreams(session, pass.watcher, selection);
    await queueRuns(session, selection, { due: true });
    await pass.start(isSelected);

    let { passes, tablesChecked } = deployment;
    if (!hasCheckedDrift) {
      const known = session.problems.length;
      await syncWakeUps(session, { thorough: false });
      tablesChecked = await repairTablesInTurn(session, selection, tablesChecked);
      passes += 1;
      hasCheckedDrift = session.problems.length === known;
    }
    await session.isolated('alerts', () => alerter.send());
    await session.ledger.saveDeployment({ ...deployment, lastPassAt: session.now(), passes, tablesChecked });
    await beat();
  });
}
