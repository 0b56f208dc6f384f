import type { AlertSink, Engine, Ports, Scheduler, Store, Tables } from '../ports/index.ts';

export type Access = 'read' | 'write';

type Calls<Port> = {
  [Name in keyof Port as Port[Name] extends (...args: never[]) => Promise<unknown> ? Name : never]-?: Access;
};

// The types make these lists complete: a new method of a port does not compile until it is sorted here.
const STORE: Calls<Store> = {
  get: 'read',
  head: 'read',
  readRange: 'read',
  list: 'read',
  put: 'write',
  remove: 'write',
  removeIfUnchanged: 'write',
};

const ENGINE: Calls<Engine> = {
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
};

const TABLES: Calls<Tables> = {
  getTable: 'read',
  listPartitions: 'read',
  getPartitions: 'read',
  ensureDatabase: 'write',
  createTable: 'write',
  updateTable: 'write',
  createPartitions: 'write',
  updatePartitions: 'write',
  removePartitions: 'write',
};

const SCHEDULER: Calls<Scheduler> = { list: 'read', isIntact: 'read', put: 'write', remove: 'write' };

const ALERT_SINK: Calls<AlertSink> = { send: 'write' };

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
