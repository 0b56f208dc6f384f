import type { TableName } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { Placed } from '../../ledger/documents/index.ts';
import type { Result } from '../../pass/results.ts';
import type { Stage } from '../../pass/stage.ts';
import { planDrop } from '../../tables/moves.ts';
import { makeMove, stampFor } from '../moves/moves.ts';
import { latestAttemptId, observeTarget } from './observe.ts';
import { publishedTable } from './target.ts';

export interface DropOptions {
  table: TableName;
  /** Some or all of its keys. Every partition that has these values goes. */
  partition: Record<string, string>;
}

/** Takes partitions from readers. Their files stay, so a rollback undoes it until `gc` has deleted them. */
export function dropPartitions(target: DropOptions, requestedBy: string): Stage {
  return async (view, take) => {
    const { record, scope, slices } = await observeTarget(view, take, target);
    if (!scope.isNarrowed) {
      const keys = record.schema.shape.partitionKeys.map(({ name }) => name);
      const hint =
        keys[0] === undefined ? 'It is not partitioned.' : `Name them, as in \`--partition ${keys[0]}=VALUE\`.`;
      throw new UserError(`\`drop\` takes partitions from ${record.name}, and never the whole table.`, { hint });
    }
    const isWithin = ({ values }: Placed): boolean => scope.within(values);
    const matching = slices.filter(({ pointers }) => pointers.some(isWithin));
    // A drop that was cut short can be asked for again.
    if (
      matching.length === 0 &&
      !slices.some(({ gone }) => gone.some((each) => isWithin(each) && each.gone?.why !== 'replaced'))
    ) {
      const asked = Object.entries(target.partition).map(([key, value]) => `${key}=${value}`);
      const hint = record.inherited ? 'Runyard drops only partitions that it has published.' : undefined;
      throw new UserError(`${record.name} has no partition with ${asked.join(' and ')}.`, { hint });
    }
    // One time for all, by which a rollback knows what belongs together.
    const at = view.ports.clock.now();
    const results: Result[] = [];
    for (const slice of matching) {
      const now = publishedTable(view, record.name);
      const drop = {
        ...stampFor(view.ports, now, slice),
        at,
        kind: 'drop' as const,
        requestedBy,
        barredThrough: latestAttemptId(view, slice),
      };
      const change = planDrop(slice, slice.pointers.filter(isWithin), drop);
      results.push(...(await makeMove(view, take, now, { ...change, schema: now.schema, adopt: false })));
    }
    return results;
  };
}
