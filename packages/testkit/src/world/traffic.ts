import type { PortCall } from './calls.ts';
import type { World } from './world.ts';

export interface Traffic {
  /** One name for each request that AWS would get, so a listing is there once for each of its pages. */
  requests: string[];
  read: number;
  written: number;
}

const PAGE_SIZES: Record<string, number> = { 'store.list': 1000, 'tables.listPartitions': 1000, 'scheduler.list': 100 };

/** What the service's reply has for each item beside what the port passes on: XML tags, or formats and a SerDe. */
const WRAPPING: Record<string, number> = {
  'store.list': 200,
  'tables.listPartitions': 700,
  'tables.getPartitions': 900,
};

/** The calls and bytes that an operation would cost on AWS. */
export async function trafficOf(world: World, operation: () => Promise<unknown>): Promise<Traffic> {
  const traffic: Traffic = { requests: [], read: 0, written: 0 };
  const { emr } = world;
  const call = emr.call.bind(emr);
  emr.call = (action, input) => {
    traffic.requests.push(action);
    return call(action, input);
  };
  const remove = world.intercept(async (made, proceed) => {
    const reply = await proceed();
    const { name } = made;
    const items = Array.isArray(reply) ? reply.length : 0;
    const pages = Math.ceil(items / (PAGE_SIZES[name] ?? Infinity)) || 1;
    if (!name.startsWith('engine.')) traffic.requests.push(...Array<string>(pages).fill(name));
    traffic.read += sizeOf(reply) + items * (WRAPPING[name] ?? 0);
    traffic.written += sentBy(made);
    return reply;
  });
  try {
    await operation();
    return traffic;
  } finally {
    remove();
    emr.call = call;
  }
}

function sentBy(call: PortCall): number {
  if (call.name === 'store.put') return call.args[1].length;
  return call.writes ? sizeOf(call.args) : 0;
}

function sizeOf(value: unknown): number {
  const bytes = value instanceof Uint8Array ? value : (value as { body?: Uint8Array } | undefined)?.body;
  return bytes?.length ?? (value === undefined ? 0 : JSON.stringify(value).length);
}
