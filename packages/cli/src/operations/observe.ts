import type { Sources } from '@runyard/insights';
import { admit } from '@runyard/reconciler';
import type { Setting } from '@runyard/views';
import { plainText } from '@runyard/views/console';
import type { Invocation } from '../frame/invocation.ts';
import { connect } from '../ports/connect.ts';
import { localSecrets } from '../ports/system.ts';
import type { AdmittedCatalog } from './open.ts';
import { flagsOf } from './operation.ts';

/** For the commands that only read. They take no lease, so a read-only role will do. */
export async function observe(
  invocation: Invocation,
  catalog: AdmittedCatalog,
): Promise<{ sources: Sources; setting: Setting }> {
  const { output } = invocation;
  const { repository } = catalog;
  const ports = await connect(invocation, catalog, repository, { onlyReads: true });
  let told: string | undefined;
  const onOpen: Sources['onOpen'] = async ({ deployment }) => {
    if (deployment?.commit === told) return;
    told = deployment?.commit;
    const { notice } = await admit('look', { catalog, repository }, deployment);
    if (notice !== undefined) output.progress(`${output.progressStyle.colors.yellow('warning:')} ${plainText(notice)}`);
  };
  return {
    sources: { catalog, ports, secrets: localSecrets(process.env), onOpen },
    setting: { catalog, commit: repository.commit, flags: flagsOf(invocation) },
  };
}
