export { partialSnapshotOf, type CatalogSnapshot, snapshotOf } from './catalog-snapshot.ts';
export { compareRevisions, type Revision } from './compare.ts';
export type * from './model.ts';
