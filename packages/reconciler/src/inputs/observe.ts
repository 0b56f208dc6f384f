import type { TableName } from '@runyard/catalog';
import type { SliceRecord } from '../ledger/documents/index.ts';
import { inParallel } from '../passes/parallel.ts';
import type { Session } from '../passes/session.ts';
import type { Need } from './needs.ts';
import type { Debts } from './owed.ts';
import type { InputSight } from './pin.ts';

/** Looks at all that these needs refer to, each thing once. */
export async function observeInputs(
  { ledger, ports }: Session,
  needs: readonly Need[],
  debts: Debts,
): Promise<InputSight> {
  const wanted = new Map<TableName, Set<string>>();
  const awaited = new Set<string>();
  for (const need of needs) {
    if (need.kind === 'file') {
      awaited.add(need.location);
    } else {
      const names = wanted.get(need.output.table) ?? new Set();
      for (const name of need.slices) names.add(name);
      wanted.set(need.output.table, names);
    }
  }
  const slices = new Map<TableName, Map<string, SliceRecord>>();
  for (const [table, names] of wanted) slices.set(table, await ledger.slicesNamed(table, names));
  const files = new Set<string>();
  await inParallel(awaited, async (location) => {
    if (await ports.store.head(location)) files.add(location);
  });
  return { slices, files, debts };
}
