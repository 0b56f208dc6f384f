import type { TableStep } from '../events/steps.ts';
import { type Context, makePass } from '../pass/pass.ts';
import { noteStaleness } from '../stages/moves/staleness.ts';
import { type DropOptions, dropPartitions } from '../stages/rollback/drop.ts';
import { gate } from './gate.ts';

/** Takes partitions from readers. It deletes no file. */
export async function drop(
  context: Context,
  options: DropOptions,
): Promise<Extract<TableStep, { kind: 'drop-partitions' }>[]> {
  const { steps } = await makePass(
    context,
    gate('undo', { always: [dropPartitions(options, context.actor), noteStaleness] }),
  );
  return steps.filter((step) => step.kind === 'drop-partitions');
}
