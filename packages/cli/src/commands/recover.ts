import { recover } from '@runyard/reconciler';
import { renderRecovery } from '@runyard/views';
import type { RecoverArgs } from '../declarations/recover.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openCatalogFor } from '../operations/open.ts';
import { operate, withoutProgress } from '../operations/operation.ts';

export async function action(invocation: Invocation, { dryRun = false }: RecoverArgs): Promise<ExitCode> {
  const catalog = await openCatalogFor(invocation, 'recover');
  const { result, setting } = await operate(invocation, catalog, (context) =>
    recover(dryRun ? withoutProgress(context) : context, { dryRun }),
  );
  invocation.output.result({ environment: catalog.environment.name, dryRun, ...result }, (style) =>
    renderRecovery({ ...result, dryRun }, setting, style),
  );
  return result.problems.length > 0 ? 1 : 0;
}
