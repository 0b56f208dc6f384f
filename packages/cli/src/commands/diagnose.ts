import { diagnoseJob, takeSnapshot } from '@runyard/insights';
import { renderDiagnosis } from '@runyard/views';
import type { DiagnoseArgs } from '../declarations/diagnose.ts';
import type { Invocation } from '../frame/invocation.ts';
import { observe } from '../operations/observe.ts';
import { openCatalogFor } from '../operations/open.ts';

export async function action(invocation: Invocation, { job, attempt, at }: DiagnoseArgs): Promise<void> {
  const { sources, setting } = await observe(invocation, await openCatalogFor(invocation, 'look'));
  // More people can read a workflow's log than the table (P10).
  const withRows = process.env.GITHUB_ACTIONS !== 'true';
  const diagnosis = await diagnoseJob(await takeSnapshot(sources), job, { attempt, at }, { withRows });
  invocation.output.result(diagnosis, (style) => renderDiagnosis(diagnosis, setting, style));
}
