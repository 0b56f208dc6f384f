import type { Catalog } from '@runyard/catalog';
import { type Checkup, examine, judgeLastPass } from '@runyard/insights';
import { renderCheckups } from '@runyard/views';
import { openCatalog } from '../catalog.ts';
import { examineTools } from '../doctor/tools.ts';
import type { ExitCode } from '../frame/declaration.ts';
import type { Invocation } from '../frame/invocation.ts';
import { pythonFolder } from '../installation.ts';
import { awsTime, systemClock } from '../ports/system.ts';

export async function action(invocation: Invocation): Promise<ExitCode> {
  const catalog = openCatalog(invocation);
  const parts = await Promise.all([
    examineTools(catalog, invocation.catalogFolder),
    examineEnvironment(invocation, catalog),
  ]);
  const checks = parts.flat();
  const ok = checks.every(({ status }) => status !== 'failed');
  const environment = catalog.environment.name;
  invocation.output.result({ environment, ok, checks }, (style) => renderCheckups(environment, checks, style));
  return ok ? 0 : 1;
}

async function examineEnvironment({ output }: Invocation, catalog: Catalog): Promise<Checkup[]> {
  const { environment } = catalog;
  if (environment.kind === 'aws') {
    const { examineAws } = await import('@runyard/aws/doctor');
    return examineAws(
      catalog,
      environment,
      awsTime((message) => output.progress(message)),
    );
  }
  const { openLocal } = await import('@runyard/local');
  const { store } = openLocal(environment, { onProgress: () => undefined, pythonFolder: pythonFolder() });
  return [await examine('last-pass', () => judgeLastPass(store, environment, systemClock.now()))];
}
