import { changesResources, plan } from '@runyard/reconciler';
import { renderLivePlan } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { operate, withoutProgress } from '../operations/operation.ts';
import { settingJson } from '../operations/outcome-json.ts';
import { selectedJobs, type SelectionOptions } from '../selection.ts';

interface Options extends SelectionOptions {
  prune?: boolean;
  detailedExitcode?: boolean;
}

export async function action(invocation: Invocation, options: Options): Promise<ExitCode> {
  const catalog = openCatalog(invocation);
  const jobs = await selectedJobs(invocation, catalog, options);
  const { result, setting } = await operate(invocation, catalog, {}, (context) =>
    plan(withoutProgress(context), { jobs, prune: options.prune }),
  );
  const hasChanges = result.steps.some(changesResources);
  invocation.output.result({ ...settingJson(setting), hasChanges, ...result }, (style) =>
    renderLivePlan(result, setting, style),
  );
  if (result.problems.length > 0) return 1;
  return hasChanges && options.detailedExitcode ? 2 : 0;
}
