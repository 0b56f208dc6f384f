import { isPinned, type TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { restingAt } from '../../jobs/waiting.ts';
import { ownerOf } from '../../ownership.ts';
import { inParallel, Memo } from '../../parallel.ts';
import type { View } from '../../pass/stage.ts';
import { PortError } from '../../ports/index.ts';
import { hasMovedOn } from '../../tables/marks.ts';
import type { Start } from './plan-attempt.ts';

/**
 * The pass has not looked at the marks for a run that was resting. These are the ones whose tables may be ahead of the
 * ledger (P9). Once they are noted as awake, the next pass recovers those first.
 */
export async function wokenTooSoon(
  { catalog, ledger, ports }: View,
  starts: readonly Start[],
  now: Instant,
): Promise<Set<Start>> {
  const [owner, isResting] = [ownerOf(catalog, ledger.records.deployment), restingAt(now)];
  const mayBeAhead = async (table: TableName): Promise<boolean> => {
    try {
      const live = await ports.tables.getTable(table);
      return live !== undefined && hasMovedOn(live, ledger.records.tables.get(table), owner);
    } catch (error) {
      // The next pass asks again, and reports it.
      if (error instanceof PortError) return true;
      throw error;
    }
  };
  const looks = new Memo<boolean>();
  const found = await inParallel(
    starts.filter(({ run }) => isResting(run)),
    async (start) => {
      for (const { table } of [...start.job.outputs, ...start.job.inputs.filter(isPinned)])
        if (await looks.get(table, () => mayBeAhead(table))) return [start];
      return [];
    },
  );
  return new Set(found.flat());
}
