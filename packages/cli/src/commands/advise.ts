import { advise, takeSnapshot } from '@runyard/insights';
import { renderAdvice } from '@runyard/views';
import type { AdviseArgs } from '../declarations/advise.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';

export async function action(invocation: Invocation, { job, attempt, at, runs }: AdviseArgs): Promise<void> {
  const { sources } = await observe(invocation, await openCatalogFor(invocation, 'look'));
  const advice = await advise(await takeSnapshot(sources), job, { attempt, at, runs });
  invocation.output.result(advice, (style) => renderAdvice(advice, style));
}
