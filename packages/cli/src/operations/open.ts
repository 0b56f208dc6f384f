import { type Catalog, InvalidCatalogError } from '@runyard/catalog';
import { admit, type Purpose, type Repository, takesStandIn } from '@runyard/reconciler';
import { loadCatalog } from '@runyard/rules';
import type { OpenCatalog } from '../catalog.ts';
import { codeTools } from '../code-tools.ts';
import type { Invocation } from '../frame/invocation.ts';
import { openRepository } from '../ports/repository.ts';

/** A catalog that a command may use, as far as that can be told without the ledger. */
export interface AdmittedCatalog extends OpenCatalog {
  repository: Repository;
}

/** The checkout's catalog or, if that is invalid and the purpose allows, the deployed one. */
export async function openCatalogFor(
  invocation: Invocation,
  purpose: Purpose,
  options: { allowDirty?: boolean } = {},
): Promise<AdmittedCatalog> {
  const loaded = loadCatalog(invocation.catalogFolder);
  let catalog: Catalog;
  try {
    catalog = loaded.resolve(invocation.environment);
  } catch (error) {
    if (!(error instanceof InvalidCatalogError) || !takesStandIn(purpose)) throw error;
    const { openStandIn } = await import('./stand-in.ts');
    return openStandIn(invocation, { loaded, error, purpose, allowDirty: options.allowDirty });
  }
  return admitCatalog(invocation, { ...catalog, root: loaded.root }, purpose, options);
}

/** Refusing a checkout needs no credentials, so this comes before any call. */
export async function admitCatalog(
  { catalogFolder, output }: Invocation,
  catalog: OpenCatalog,
  purpose: Purpose,
  { allowDirty }: { allowDirty?: boolean } = {},
): Promise<AdmittedCatalog> {
  const tools = codeTools(catalog.root, (message) => output.progress(message));
  const repository = await openRepository(catalog, { catalogFolder, tools, allowDirty });
  await admit(purpose, { catalog, repository });
  // The same object, since what is known of its files is kept by it.
  return Object.assign(catalog, { repository });
}
