import type { Catalog } from '@runyard/catalog';
import { loadCatalog } from '@runyard/rules';
import type { Invocation } from './frame/invocation.ts';

export interface OpenCatalog extends Catalog {
  /** The repository around it. No code is uploaded from outside. */
  root: string;
}

/** The catalog, resolved for the chosen environment. It throws for an error in any environment (P6). */
export function openCatalog({
  catalogFolder,
  environment,
}: Pick<Invocation, 'catalogFolder' | 'environment'>): OpenCatalog {
  const loaded = loadCatalog(catalogFolder);
  return { ...loaded.resolve(environment), root: loaded.root };
}
