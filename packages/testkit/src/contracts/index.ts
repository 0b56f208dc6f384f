// Apart from the rest of the kit, because these load vitest.
export { describeEngine, type Program } from './engine.ts';
export { describeScheduler } from './scheduler.ts';
export { describeStore } from './store.ts';
export { describeTables } from './tables.ts';
