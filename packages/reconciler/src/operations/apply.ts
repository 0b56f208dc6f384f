import type { Outcome } from '../passes/outcome.ts';
import { repeatPasses } from '../passes/repeat.ts';
import { selectionOf } from '../passes/selection.ts';
import { Session, type Context } from '../passes/session.ts';
import { finishMoves, repairAllTables } from '../publishing/drift.ts';
import { syncWakeUps } from '../wake-ups/sync.ts';

export interface ApplyOptions {
  /** Only these jobs and their applications. */
  jobs?: ReadonlySet<string>;
  /** Delete the applications of ours that the catalog no longer has. */
  prune?: boolean;
}

/** Syncs jobs, code, applications and wake-ups, and checks every table for drift. It starts no run. */
export function apply(context: Context, options: ApplyOptions = {}): Promise<Outcome> {
  const session = new Session(context);
  const selection = selectionOf(options.jobs);
  let hasCheckedDrift = false;

  return repeatPasses(session, { awaits: () => false }, async (pass) => {
    if (!(await pass.deploy(selection))) return;
    await pass.syncApplications(selection, options);
    if (hasCheckedDrift) return;
    const known = session.problems.length;
    await syncWakeUps(session, { thorough: true });
    await finishMoves(session);
    await repairAllTables(session, selection);
    hasCheckedDrift = session.problems.length === known;
  });
}
