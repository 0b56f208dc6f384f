import type { AlertSink } from './alerts.ts';
import type { Engine } from './engine.ts';
import type { Ports } from './ports.ts';
import type { Scheduler } from './scheduler.ts';
import type { Store } from './store.ts';
import type { Tables } from './tables.ts';

export type Access = 'read' | 'write';

type Calls<Port> = {
  [
    Name in keyof Port as NonNullable<Port[Name]> extends (...args: never[]) => Promise<unknown> ? Name : never
  ]-?: Access;
};

// The types make these lists complete: a new method of a port does not compile until it is sorted here.
const STORE = {
  get: 'read',
  head: 'read',
  readRange: 'read',
  list: 'read',
  put: 'write',
  remove: 'write',
  removeIfUnchanged: 'write',
} as const satisfies Calls<Store>;

const ENGINE = {
  listApplications: 'read',
  getApplication: 'read',
  getRun: 'read',
  listRuns: 'read',
  listOpenRuns: 'read',
  dashboardUrl: 'read',
  createApplication: 'write',
  updateApplication: 'write',
  tagApplication: 'write',
  startApplication: 'write',
  stopApplication: 'write',
  deleteApplication: 'write',
  startRun: 'write',
  cancelRun: 'write',
} as const satisfies Calls<Engine>;

const TABLES = {
  getTable: 'read',
  listPartitions: 'read',
  getPartitions: 'read',
  ensureDatabase: 'write',
  createTable: 'write',
  updateTable: 'write',
  createPartitions: 'write',
  updatePartitions: 'write',
  removePartitions: 'write',
} as const satisfies Calls<Tables>;

const SCHEDULER = { list: 'read', isIntact: 'read', put: 'write', remove: 'write' } as const satisfies Calls<Scheduler>;

const ALERT_SINK = { send: 'write', amend: 'write' } as const satisfies Calls<AlertSink>;

type Writes<Sorted> = { [Name in keyof Sorted]: Sorted[Name] extends 'write' ? Name : never }[keyof Sorted];

export type ReadOnlyStore = Omit<Store, Writes<typeof STORE>>;
export type ReadOnlyEngine = Omit<Engine, Writes<typeof ENGINE>>;
export type ReadOnlyTables = Omit<Tables, Writes<typeof TABLES>>;

/** The ports without their writes. */
export interface ReadOnlyPorts extends Pick<Ports, 'exceptionInLog' | 'repository' | 'clock' | 'host'> {
  store: ReadOnlyStore;
  engine: ReadOnlyEngine;
  tables: ReadOnlyTables;
  scheduler?: Omit<Scheduler, Writes<typeof SCHEDULER>>;
  alerts: Omit<AlertSink, Writes<typeof ALERT_SINK>>[];
}

/** The same ports, with `check` awaited before every call. No code behind the fence can forget the lease. */
export function fence(ports: Ports, check: (access: Access) => Promise<void>): Ports {
  function fenced<Port extends object>(port: Port, calls: Partial<Record<PropertyKey, Access>>): Port {
    return new Proxy(port, {
      get(target, name) {
        const member: unknown = Reflect.get(target, name);
        if (typeof member !== 'function') return member;
        const call = (...args: unknown[]): unknown => Reflect.apply(member, target, args);
        const access = calls[name];
        return access ? (...args: unknown[]) => check(access).then(() => call(...args)) : call;
      },
    });
  }
  return {
    ...ports,
    store: fenced(ports.store, STORE),
    engine: fenced(ports.engine, ENGINE),
    tables: fenced(ports.tables, TABLES),
    scheduler: ports.scheduler && fenced(ports.scheduler, SCHEDULER),
    alerts: ports.alerts.map((sink) => fenced(sink, ALERT_SINK)),
  };
}
