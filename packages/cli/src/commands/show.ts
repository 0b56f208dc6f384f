import { UserError } from '@runyard/core';
import { takeSnapshot } from '@runyard/insights';
import { showTable } from '@runyard/insights/show';
import { renderTable } from '@runyard/views';
import type { ShowArgs } from '../declarations/show.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';
import { parsePartition } from '../partition.ts';

export async function action(invocation: Invocation, { table, rows, ...options }: ShowArgs): Promise<void> {
  const partition = parsePartition(options.partition);
  const { sources } = await observe(invocation, await openCatalogFor(invocation, 'look'));
  // Only so that an older checkout is told. A reader of tables may have no right to the state.
  await takeSnapshot(sources).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
  });
  const contents = await showTable(sources, { table, partition, rows });
  invocation.output.result(contents, (style) => renderTable(contents, style));
}
