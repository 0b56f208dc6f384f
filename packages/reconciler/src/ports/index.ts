export type * from './alerts.ts';
export * from './engine.ts';
export * from './errors.ts';
export type { ReadOnlyEngine, ReadOnlyPorts, ReadOnlyStore, ReadOnlyTables } from './fence.ts';
export type * from './ports.ts';
export * from './repository.ts';
export type * from './scheduler.ts';
export type * from './store.ts';
export * from './tables.ts';
