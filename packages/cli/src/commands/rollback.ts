import { rollback } from '@runyard/reconciler';
import { renderRollback } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import type { RollbackArgs } from '../declarations/rollback.ts';
import type { Invocation } from '../frame/invocation.ts';
import { operate, withoutProgress } from '../operations/operation.ts';
import { parsePartition } from '../partition.ts';

export async function action(invocation: Invocation, options: RollbackArgs): Promise<void> {
  const catalog = openCatalog(invocation);
  const wanted = { table: options.table.toLowerCase(), partition: parsePartition(options.partition), to: options.to };
  const { result, setting } = await operate(invocation, catalog, {}, (context) =>
    rollback(withoutProgress(context), wanted),
  );
  const { table, slice, attemptId, partitions } = result;
  invocation.output.result({ environment: catalog.environment.name, table, slice, attemptId, partitions }, () =>
    renderRollback(result, setting),
  );
}
