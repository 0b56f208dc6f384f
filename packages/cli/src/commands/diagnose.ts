import { diagnoseJob, takeSnapshot } from '@runyard/insights';
import { renderDiagnosis } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import type { DiagnoseArgs } from '../declarations/diagnose.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';

export async function action(invocation: Invocation, { job, attempt, at }: DiagnoseArgs): Promise<void> {
  const { sources, setting } = await observe(invocation, openCatalog(invocation));
  const diagnosis = await diagnoseJob(await takeSnapshot(sources), job, { attempt, at });
  invocation.output.result(diagnosis, (style) => renderDiagnosis(diagnosis, setting, style));
}
