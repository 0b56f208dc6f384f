import type { Problem } from '../events/events.ts';
import type { PruneStep, TableStep } from '../events/steps.ts';
import { foresee } from '../pass/foresee.ts';
import { problemsIn } from '../pass/journal.ts';
import { type Context, makePass } from '../pass/pass.ts';
import { selectionOf } from '../selection.ts';
import { pruneCode } from '../stages/collect/code.ts';
import { collect } from '../stages/collect/collect.ts';
import { refreshCopies } from '../stages/collect/copies.ts';
import { pruneLogs } from '../stages/collect/logs.ts';
import { gate } from './gate.ts';

export interface Collection {
  /** With `dryRun`, what would be deleted. */
  deleted: Extract<TableStep, { kind: 'delete-data' }>[];
  /** What went from the state, as opposed to the warehouse. */
  pruned: Omit<PruneStep, 'kind' | 'reason'>[];
  problems: Problem[];
}

/** Deletes what retention allows. */
export async function collectGarbage(
  context: Context,
  { dryRun = false, jobs }: { dryRun?: boolean; jobs?: ReadonlySet<string> } = {},
): Promise<Collection> {
  const selection = selectionOf(jobs);
  const stages = [collect(selection), pruneCode(selection), pruneLogs(selection), refreshCopies(selection)];
  const admitted = gate(dryRun ? 'undo' : 'collect', { always: stages });
  const { steps, results } = await (dryRun ? foresee : makePass)(context, admitted);
  return {
    deleted: steps.filter((step) => step.kind === 'delete-data'),
    pruned: steps
      .filter((step) => step.kind === 'prune')
      .map(({ what, location, files, bytes }) => ({ what, location, files, bytes })),
    problems: problemsIn(results),
  };
}
