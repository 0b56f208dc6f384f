import { showTable } from '@runyard/insights/show';
import { renderTable } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import type { ShowArgs } from '../declarations/show.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';
import { parsePartition } from '../partition.ts';

export async function action(invocation: Invocation, { table, rows, ...options }: ShowArgs): Promise<void> {
  const partition = parsePartition(options.partition);
  const { sources } = await observe(invocation, openCatalog(invocation));
  const contents = await showTable(sources, { table, partition, rows });
  invocation.output.result(contents, (style) => renderTable(contents, style));
}
