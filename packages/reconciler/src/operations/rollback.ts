import type { TableStep } from '../events/steps.ts';
import { type Context, makePass } from '../pass/pass.ts';
import { noteStaleness } from '../stages/moves/staleness.ts';
import { type RollbackOptions, rollBackTable } from '../stages/rollback/roll-back.ts';
import { gate } from './gate.ts';

/** Points a table or some of its partitions back at earlier data. It copies nothing. */
export async function rollback(
  context: Context,
  options: RollbackOptions,
): Promise<Extract<TableStep, { kind: 'roll-back' }>> {
  const { steps } = await makePass(
    context,
    gate('undo', { always: [rollBackTable(options, context.actor), noteStaleness] }),
  );
  // Undoing a drop can take several.
  const own = steps.filter((step) => step.kind === 'roll-back');
  const last = own.at(-1);
  if (!last) throw new Error('The rollback ended without its step.');
  return { ...last, partitions: own.reduce((sum, { partitions }) => sum + partitions, 0) };
}
