import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '@runyard/core';
import { type Partition, PortError } from '@runyard/reconciler';
import type { Random } from '../memory/random.ts';
import type { PortCall } from '../world/calls.ts';

/** How often each fault strikes a call that it can strike, in a run that has it at all. */
const RATES = {
  'crash before': 0.015,
  'crash after': 0.015,
  'pause before': 0.015,
  'pause after': 0.005,
  /** The SDK's own retry after a lost reply. A conditional write then meets itself. */
  resend: 0.05,
  'lost reply': 0.02,
  throttling: 0.015,
  'expired credentials': 0.002,
  'unknown state': 0.1,
  'not there yet': 0.3,
  'partial batch': 0.25,
  /** It takes longer than the lease lasts, while the process is awake. */
  'slow listing': 0.02,
};

export type Fault = keyof typeof RATES;

export const FAULTS = Object.keys(RATES) as Fault[];

// P3 rests on a token outliving the time in which a job run is unlisted, together with the sender's longest pause.
export const LONGEST_PAUSE_MS = 5 * MINUTE_MS;
export const LONGEST_LISTING_LAG_MS = 2 * MINUTE_MS;
export const SHORTEST_TOKEN_LIFE_MS = 10 * MINUTE_MS;
/** How far ahead a machine's own clock may be. */
export const HOST_SKEWS_MS = [0, 1500, -1500, 5 * MINUTE_MS, -5 * MINUTE_MS, 3 * HOUR_MS, DAY_MS, -DAY_MS];
/** What may be left of that, once a process has set its clock by the replies that it gets. */
export const LARGEST_SKEW_MS = 5 * SECOND_MS;

const TELLS_A_STATE = new Set(['engine.getRun', 'engine.listRuns', 'engine.listOpenRuns', 'engine.getApplication']);
const BATCHES = new Set([
  'tables.createPartitions',
  'tables.updatePartitions',
  'tables.removePartitions',
  'store.remove',
]);

/** Each run has its own few kinds of fault, which finds more than all kinds in every run would. */
export class Faults {
  readonly #random: Random;
  readonly #rates: [Fault, number][];

  constructor(random: Random) {
    this.#random = random;
    this.#rates = FAULTS.filter(() => random.chance(0.5)).map((fault) => [
      fault,
      RATES[fault] * random.pick([1, 1, 3]),
    ]);
  }

  /** Writes to the engine and the tables are few and matter most, so they are struck more often. */
  choose(call: PortCall): Fault | undefined {
    const weight = call.writes && /^(engine|tables)/.test(call.name) ? 3 : 1;
    return this.#rates.find(([fault, rate]) => canStrike(fault, call) && this.#random.chance(rate * weight))?.[0];
  }
}

function canStrike(fault: Fault, { name, writes }: PortCall): boolean {
  switch (fault) {
    case 'unknown state':
      return TELLS_A_STATE.has(name);
    case 'not there yet':
      return name === 'engine.getRun';
    case 'slow listing':
      return name === 'store.list' || name === 'tables.listPartitions';
    case 'partial batch':
      return BATCHES.has(name);
    case 'throttling':
    case 'expired credentials':
    case 'pause after':
      return true;
    default:
      return writes;
  }
}

export function throttled({ name }: PortCall): Promise<unknown> {
  return /^engine\.(startRun|(create|update|start|stop|delete)Application)$/.test(name)
    ? Promise.resolve({ kind: 'later', why: 'Rate exceeded' })
    : Promise.reject(new PortError('transient', `${name} was throttled`));
}

/** The reply with states that no release of Runyard has heard of, some of them close to one that it has. */
export function inUnknownState(reply: unknown, random: Random): unknown {
  const state = random.pick(['MIGRATING', 'SUCCEEDED', 'success', '']);
  return Array.isArray(reply) ? reply.map((item: object) => ({ ...item, state })) : reply && { ...reply, state };
}

/** Lets some of a batch through, and reports the rest as the port does. */
export async function inPart(
  call: PortCall,
  proceed: (args: unknown[]) => Promise<unknown>,
  random: Random,
): Promise<unknown> {
  if (call.name === 'store.remove') {
    await proceed([call.args[0].filter(() => random.chance(0.5))]);
    throw new PortError('transient', 'Some objects could not be deleted');
  }
  const [table, items] = call.args as [unknown, (Partition | string[])[]];
  const taken = items.filter(() => random.chance(0.5));
  const failures = taken.length > 0 ? ((await proceed([table, taken])) as unknown[]) : [];
  const left = items.filter((item) => !taken.includes(item));
  return [...failures, ...left.map((item) => ({ values: Array.isArray(item) ? item : item.values, why: 'Internal' }))];
}
