export { compareRevisions, type Revision } from './compare.ts';
export type * from './model.ts';
export { partialSnapshotOf, type Snapshot, snapshotOf } from './snapshot.ts';
