import { historyOf, takeSnapshot } from '@runyard/insights';
import { renderHistory } from '@runyard/views';
import type { HistoryArgs } from '../declarations/history.ts';
import type { Invocation } from '../frame/invocation.ts';
import { gitFacts } from '../git/facts.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';

export async function action(invocation: Invocation, { job, limit }: HistoryArgs): Promise<void> {
  const catalog = await openCatalogFor(invocation, 'look');
  const { sources, setting } = await observe(invocation, catalog);
  const git = gitFacts(invocation.catalogFolder, catalog);
  const history = await historyOf(await takeSnapshot(sources), job, { limit, git });
  invocation.output.result(history, (style) => renderHistory(history, setting, style));
}
