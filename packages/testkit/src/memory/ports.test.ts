import { describeScheduler, describeStore, describeTables } from '../contracts/index.ts';
import { MemoryScheduler } from './scheduler.ts';
import { MemoryStore } from './store.ts';
import { MemoryTables } from './tables.ts';

describeStore('MemoryStore', () => ({ store: new MemoryStore(), root: 's3://bucket/root/' }));

describeTables('MemoryTables', () => ({ tables: new MemoryTables(), database: 'gold', root: 's3://bucket/root/' }));

describeScheduler('MemoryScheduler', () => new MemoryScheduler());
