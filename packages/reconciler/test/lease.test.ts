import {
  aJob,
  anOutput,
  aWorld,
  MemoryMachine,
  MemoryStore,
  Random,
  SimulatedClock,
  type World,
} from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { Lease, LeaseLost } from '../src/ledger/lease.ts';

const LOCATION = 's3://state/lease.json';

function aScene() {
  const clock = new SimulatedClock();
  const store = new MemoryStore(clock);
  const machines = [new MemoryMachine('one', new Random(1)), new MemoryMachine('two', new Random(2))];
  const aProcess = (holder: string, machine = 0, ports = {}) => {
    const host = machines[machine].startProcess();
    const lease = new Lease({ store, clock, host, ...ports }, LOCATION, holder);
    const waitedFor: string[] = [];
    const acquire = async (patienceMs = 600_000) => {
      const began = clock.nowMs;
      await lease.acquire(patienceMs, (name) => waitedFor.push(name));
      return clock.nowMs - began;
    };
    return { lease, acquire, waitedFor, die: () => machines[machine].endProcess(host) };
  };
  return { clock, store, aProcess };
}

describe('the lease', () => {
  it('is taken at once from a dead process on the same host', async () => {
    const { aProcess } = aScene();
    const first = aProcess('first');
    await first.acquire();
    first.die();
    expect(await aProcess('second').acquire()).toBe(0);
  });

  it('expires by itself for another host, which names the holder while it waits', async () => {
    const { aProcess } = aScene();
    const [first, second] = [aProcess('first'), aProcess('second', 1)];
    await first.acquire();
    expect(await second.acquire()).toBe(60_000);
    expect(second.waitedFor).toEqual(['first (process 101 on one)']);
    await expect(first.lease.check()).rejects.toThrow(LeaseLost);
  });

  it('is not given away by a holder that has lost it', async () => {
    const { aProcess, store } = aScene();
    const first = aProcess('first');
    await first.acquire();
    await aProcess('second', 1).acquire();
    await first.lease.release();
    expect(store.readText(LOCATION)).toContain('second');
  });

  it('stays with a holder that keeps checking it', async () => {
    const { aProcess, clock } = aScene();
    const first = aProcess('first');
    await first.acquire();
    for (let checks = 0; checks < 10; checks += 1) {
      clock.advance('25s');
      await first.lease.check();
    }
    await expect(aProcess('second', 1).acquire(20_000)).rejects.toThrow('still held by first');
  });

  it("ends after one term even if the holder's clock is a day ahead", async () => {
    const { aProcess } = aScene();
    await aProcess('first', 0, { clock: new SimulatedClock('2026-12-02T03:00:00Z') }).acquire();
    expect(await aProcess('second', 1).acquire()).toBeLessThan(62_000);
  });

  it('is not trusted after the clock has been set back', async () => {
    const { aProcess, clock } = aScene();
    let aheadMs = 86_400_000;
    const first = aProcess('first', 0, { clock: { now: () => new Date(clock.nowMs + aheadMs).toISOString() } });
    await first.acquire();
    await aProcess('second', 1).acquire();
    aheadMs = 0;
    await expect(first.lease.check()).rejects.toThrow(LeaseLost);
  });

  it('knows its own write when that comes back as a conflict', async () => {
    const { aProcess, store } = aScene();
    const put = store.put.bind(store);
    store.put = async (...args) => {
      await put(...args);
      return put(...args);
    };
    expect(await aProcess('first').acquire()).toBe(0);
  });

  it('goes to one of two who ask at the same moment', async () => {
    const { aProcess } = aScene();
    const waits = await Promise.all([aProcess('first').acquire(), aProcess('second', 1).acquire()]);
    expect(waits).toEqual([0, 60_000]);
  });
});

describe('the lease during one long call', () => {
  /** It gives how long the lease had left at each second of the first Glue listing. */
  async function listSlowly(seconds: number, each: (world: World, second: number) => void = () => {}) {
    const world = aWorld({ jobs: [aJob({ outputs: [anOutput({ partitionBy: ['site'] })] })] });
    await world.run('sensor-status', { partitions: ['site=a'] });
    world.tables.stored.get('gold.sensor_status')?.partitions.clear();
    const left: number[] = [];
    const remove = world.intercept(async ({ name }, proceed) => {
      if (name !== 'tables.listPartitions') return proceed();
      remove();
      for (let second = 0; second < seconds; second++) {
        await world.clock.sleep(1000);
        each(world, second);
        const { expiresAt } = JSON.parse(world.store.readText(world.ledger.layout.lease) ?? '');
        left.push((Date.parse(expiresAt) - world.clock.nowMs) / 1000);
      }
      return proceed();
    });
    world.calls.length = 0;
    return { world, left, outcome: await world.apply() };
  }

  it('is renewed, and not once it has been given back', async () => {
    const { world, left, outcome } = await listSlowly(200);
    expect([outcome.ok, left.length]).toEqual([true, 200]);
    expect(Math.min(...left)).toBeGreaterThanOrEqual(35);
    await world.clock.sleep(120_000);
    expect(world.store.read(world.ledger.layout.lease)).toBeUndefined();
  });

  it('runs out if the call hangs for a quarter of an hour', async () => {
    const { left } = await listSlowly(17 * 60);
    expect(left[14 * 60]).toBeGreaterThan(0);
    expect(left.at(-1)).toBeLessThan(0);
  });

  it('is not won back from whoever has taken it, and nothing is written until it is free', async () => {
    const { world } = await listSlowly(100, ({ store, ledger: { layout }, clock }, second) => {
      const expiresAt = new Date(clock.nowMs + 300_000).toISOString();
      const theirs = {
        ...JSON.parse(store.readText(layout.lease) ?? ''),
        token: 't',
        writeId: 'w',
        host: 'x',
        expiresAt,
      };
      if (second === 10) store.write(layout.lease, JSON.stringify(theirs));
    });
    const names = world.calls.map(({ name }) => name);
    expect(world.events).toContainEqual({ kind: 'waiting-for-lease', holder: expect.stringContaining('on x') });
    expect(names.indexOf('tables.createPartitions')).toBeGreaterThan(
      names.indexOf('store.list', names.indexOf('tables.listPartitions')),
    );
  });
});

describe('a wait with a timeout', () => {
  /** From the pass of that number on, another host holds the lease and keeps renewing it. */
  async function aWorldLockedOut(fromPass: number) {
    const world = aWorld();
    await world.run('sensor-status', { endsAs: 'never', wait: false });
    const { lease } = world.ledger.layout;
    const host = new MemoryMachine('other', new Random(3)).startProcess();
    const other = new Lease({ store: world.store, clock: world.clock, host }, lease, 'other');
    let reads = 0;
    world.intercept(async (call, proceed) => {
      if (call.name === 'store.get' && call.args[0] === lease && ++reads >= fromPass) await other.acquire(0, () => {});
      return proceed();
    });
    const began = world.clock.nowMs;
    return { world, minutes: () => Math.round((world.clock.nowMs - began) / 60_000) };
  }

  it('ends on time with what it last saw, if the lease is taken between its passes', async () => {
    const { world, minutes } = await aWorldLockedOut(2);
    expect(await world.reconcile({ wait: true, timeoutMs: 300_000 })).toMatchObject({ ok: true, timedOut: true });
    expect(minutes()).toBe(5);
  });

  it.each([
    [300_000, 5],
    [1000, 2],
  ])('of %i ms fails after %i minutes, if it never gets to make a pass', async (timeoutMs, expected) => {
    const { world, minutes } = await aWorldLockedOut(1);
    await expect(world.reconcile({ wait: true, timeoutMs })).rejects.toThrow('still held by other');
    expect(minutes()).toBe(expected);
  });
});
