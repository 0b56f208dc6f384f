import type { Engine, Store, Tables } from '@runyard/reconciler';

type Checked = { store: Store; engine: Engine; tables: Tables };

/**
 * Makes `check` only once it could tell something. A bucket's name is the same in every account, so a ledger that can
 * be read is the right one. Glue and EMR Serverless would answer for whichever account is asking.
 */
export function checkedLazily(
  { store, engine, tables }: Checked,
  ledger: string,
  check: () => Promise<unknown>,
): Checked {
  let checking: Promise<unknown> | undefined;
  const checked = (): Promise<unknown> =>
    (checking ??= check().catch((error: unknown) => {
      checking = undefined;
      throw error;
    }));
  const first: Around = (call) => checked().then(call);
  const ifNeeded: Around = async (call, [location]) => {
    const reply = await call().catch(async (error: unknown) => {
      await checked();
      throw error;
    });
    if (location === ledger && Array.isArray(reply) && reply.length === 0) await checked();
    return reply;
  };
  return {
    store: wrapped(store, ifNeeded, ['stream']),
    engine: wrapped(engine, first),
    tables: wrapped(tables, first),
  };
}

type Around = (call: () => Promise<unknown>, args: unknown[]) => Promise<unknown>;

function wrapped<Port extends object>(port: Port, around: Around, except: (keyof Port)[] = []): Port {
  return new Proxy(port, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      const call = (args: unknown[]): Promise<unknown> => Reflect.apply(member, target, args) as Promise<unknown>;
      return (...args: unknown[]) =>
        except.includes(name as keyof Port) ? call(args) : around(() => call(args), args);
    },
  });
}
