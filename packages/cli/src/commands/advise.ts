import { advise, takeSnapshot, type AttemptChoice } from '@runyard/insights';
import { renderAdvice } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';

export async function action(
  invocation: Invocation,
  options: AttemptChoice & { job: string; runs: number },
): Promise<void> {
  const { sources } = await observe(invocation, openCatalog(invocation));
  const advice = await advise(await takeSnapshot(sources), options.job, options);
  invocation.output.result(advice, (style) => renderAdvice(advice, style));
}
