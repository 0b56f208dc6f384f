import type { Sources } from '@runyard/insights';
import type { Setting } from '@runyard/views';
import type { OpenCatalog } from '../catalog.ts';
import type { Invocation } from '../frame/invocation.ts';
import { connect } from '../ports/connect.ts';
import { localSecrets } from '../ports/system.ts';
import { flagsOf } from './operation.ts';

/** For the commands that only read. They take no lease, so a read-only role will do. */
export async function observe(
  invocation: Invocation,
  catalog: OpenCatalog,
): Promise<{ sources: Sources; setting: Setting }> {
  const ports = await connect(invocation, catalog);
  return {
    sources: { catalog, ports, secrets: localSecrets(process.env) },
    setting: { catalog, commit: ports.repository.commit, flags: flagsOf(invocation) },
  };
}
