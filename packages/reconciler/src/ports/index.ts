export type * from './alerts.ts';
export * from './engine.ts';
export * from './errors.ts';
export type { ReadOnlyEngine, ReadOnlyPorts, ReadOnlyStore, ReadOnlyTables } from './fence.ts';
export * from './ports.ts';
export type * from './scheduler.ts';
export type * from './store.ts';
export * from './tables.ts';
