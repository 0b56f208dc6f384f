import { loadCatalog, type Catalog } from '@runyard/catalog';
import type { Invocation } from './frame/invocation.ts';

/** The catalog, resolved for the chosen environment. An error in any environment stops the command (P6). */
export function openCatalog({ catalogFolder, environment }: Invocation): Catalog {
  return loadCatalog(catalogFolder).resolve(environment);
}
