import type { Outcome } from '../pass/outcome.ts';
import type { Context } from '../pass/pass.ts';
import { repeatPasses } from '../pass/repeat.ts';
import { once } from '../pass/stage.ts';
import { selectionOf } from '../selection.ts';
import { syncApplications } from '../stages/applications/sync.ts';
import { finishMoves } from '../stages/moves/moves.ts';
import { noteStaleness } from '../stages/moves/staleness.ts';
import { repairTables } from '../stages/repair/repair.ts';
import { syncWakeUps } from '../stages/wake-ups/sync.ts';
import { gate } from './gate.ts';

export interface ApplyOptions {
  /** Only these jobs and their applications. */
  jobs?: ReadonlySet<string>;
  /** Delete the applications of ours that the catalog no longer has. */
  prune?: boolean;
}

/** Syncs jobs, code, applications and wake-ups, and checks every table for drift. It starts no run. */
export function apply(context: Context, { jobs, prune }: ApplyOptions = {}): Promise<Outcome> {
  const selection = selectionOf(jobs);
  const admitted = gate('apply', {
    selection,
    always: [],
    whileNewest: () => [
      syncApplications(selection, { prune }),
      once(syncWakeUps({ thorough: true }), finishMoves, repairTables(selection, { thorough: true }), noteStaleness),
    ],
  });
  return repeatPasses(context, admitted, { awaits: () => false });
}
