import { drop } from '@runyard/reconciler';
import { renderDrop } from '@runyard/views';
import type { DropArgs } from '../declarations/drop.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { operate, withoutProgress } from '../operations/operation.ts';
import { parsePartition } from '../partition.ts';

export async function action(invocation: Invocation, options: DropArgs): Promise<void> {
  const catalog = await openCatalogFor(invocation, 'undo');
  const wanted = { table: options.table.toLowerCase(), partition: parsePartition(options.partition) };
  const { result: steps, setting } = await operate(invocation, catalog, (context) =>
    drop(withoutProgress(context), wanted),
  );
  const dropped = steps.map(({ slice, partitions }) => ({ slice, partitions }));
  const partitions = dropped.reduce((sum, each) => sum + each.partitions, 0);
  const table = steps[0]?.table ?? wanted.table;
  invocation.output.result({ environment: catalog.environment.name, table, partitions, dropped }, () =>
    renderDrop(steps, setting),
  );
}
