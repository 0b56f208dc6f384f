import type { LocalEnvironment } from '@runyard/catalog';
import type { Ports } from '@runyard/reconciler';
import { LocalEngine, type LocalOptions } from './engine/local-engine.ts';
import { FolderStore } from './store/folder-store.ts';
import { requireUnmoved } from './store/home.ts';
import { FolderTables } from './tables/folder-tables.ts';

/** The ports of the `local` environment. It writes nothing until one of them is used. */
export function openLocal(
  environment: LocalEnvironment,
  options: LocalOptions,
): Pick<Ports, 'store' | 'engine' | 'tables'> {
  requireUnmoved(environment.home);
  const store = new FolderStore(environment.home);
  return {
    store,
    engine: new LocalEngine(store, environment, options),
    tables: new FolderTables(store, `${environment.home}tables/`),
  };
}
