import type { AlertSink, Engine, Ports, Scheduler, Store, Tables } from '@runyard/reconciler';

type CallsOf<Name extends string, Port> = {
  [Method in keyof Port & string]: Port[Method] extends (...args: infer Args) => Promise<unknown>
    ? { name: `${Name}.${Method}`; args: Args; writes: boolean }
    : never;
}[keyof Port & string];

/** One call of a port, such as `store.put`. */
export type PortCall = NonNullable<
  | CallsOf<'store', Store>
  | CallsOf<'engine', Engine>
  | CallsOf<'tables', Tables>
  | CallsOf<'scheduler', Scheduler>
  | CallsOf<'alerts', Required<AlertSink>>
>;

/** Stands between the reconciler and a port. It may hold a call up, fail it, repeat it or change its reply. */
export type Interceptor = (call: PortCall, proceed: (args?: unknown[]) => Promise<unknown>) => Promise<unknown>;

const READS = /^(get|head|read|list|isIntact|dashboardUrl)/;
const NOT_PROMISED = new Set(['stream', 'wakeUpsFor']);

export function intercepted(ports: Ports, interceptor: Interceptor): Ports {
  function wrap<Port extends object>(portName: string, port: Port): Port {
    const members = new Map<string | symbol, unknown>();
    const wrapMember = (method: string | symbol): unknown => {
      const member: unknown = Reflect.get(port, method);
      if (typeof member !== 'function' || typeof method !== 'string') return member;
      if (NOT_PROMISED.has(method)) return member.bind(port);
      const [name, writes] = [`${portName}.${method}`, !READS.test(method)];
      return (...args: unknown[]) =>
        interceptor(
          { name, args, writes } as PortCall,
          (given = args) => member.apply(port, given) as Promise<unknown>,
        );
    };
    return new Proxy({} as Port, {
      get: (_, method) => members.get(method) ?? members.set(method, wrapMember(method)).get(method),
    });
  }
  return {
    ...ports,
    store: wrap('store', ports.store),
    engine: wrap('engine', ports.engine),
    tables: wrap('tables', ports.tables),
    scheduler: ports.scheduler && wrap('scheduler', ports.scheduler),
    alerts: ports.alerts.map((sink) => wrap('alerts', sink)),
  };
}
