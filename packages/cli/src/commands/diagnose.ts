import { diagnoseJob, takeSnapshot, type AttemptChoice } from '@runyard/insights';
import { renderDiagnosis } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';

export async function action(invocation: Invocation, options: AttemptChoice & { job: string }): Promise<void> {
  const { sources, setting } = await observe(invocation, openCatalog(invocation));
  const diagnosis = await diagnoseJob(await takeSnapshot(sources), options.job, options);
  invocation.output.result(diagnosis, (style) => renderDiagnosis(diagnosis, setting, style));
}
