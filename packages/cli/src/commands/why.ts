import { takeSnapshot, whyTable } from '@runyard/insights';
import { renderWhy } from '@runyard/views';
import type { WhyArgs } from '../declarations/why.ts';
import type { Invocation } from '../frame/invocation.ts';
import { gitFacts } from '../git/facts.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';
import { parsePartition } from '../partition.ts';

export async function action(invocation: Invocation, { table, at, limit, ...options }: WhyArgs): Promise<void> {
  const partition = parsePartition(options.partition);
  const catalog = await openCatalogFor(invocation, 'look');
  const { sources, setting } = await observe(invocation, catalog);
  const git = gitFacts(invocation.catalogFolder, catalog);
  const why = await whyTable(await takeSnapshot(sources), table, { partition, at, limit, git });
  invocation.output.result(why, (style) => renderWhy(why, setting, style));
}
