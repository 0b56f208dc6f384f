import { MemoryMachine, MemoryStore, Random, SimulatedClock } from '@runyard/testkit';
import { describe, expect, it } from 'vitest';
import { Lease, LeaseLost } from '../src/lease/lease.ts';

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
