import { rollback } from '@runyard/reconciler';
import { renderRollback } from '@runyard/views';
import type { RollbackArgs } from '../declarations/rollback.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { operate, withoutProgress } from '../operations/operation.ts';
import { parsePartition } from '../partition.ts';

export async function action(invocation: Invocation, options: RollbackArgs): Promise<void> {
  const catalog = await openCatalogFor(invocation, 'undo');
  const wanted = { table: options.table.toLowerCase(), partition: parsePartition(options.partition), to: options.to };
  const { result, setting } = await operate(invocation, catalog, (context) =>
    rollback(withoutProgress(context), wanted),
  );
  const { table, slice, attemptId, partitions } = result;
  invocation.output.result({ environment: catalog.environment.name, table, slice, attemptId, partitions }, () =>
    renderRollback(result, setting),
  );
}
