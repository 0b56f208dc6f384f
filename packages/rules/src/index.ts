export { RULES } from './all-rules.ts';
export { loadCatalog, loadCatalogFromFiles } from './load-catalog.ts';
