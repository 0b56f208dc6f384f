import type { Scheduler, WakeUp } from '@runyard/reconciler';
import { beforeEach, describe, expect, it } from 'vitest';

const NIGHTLY = { cron: '30 2 * * *', timezone: 'UTC' };

/** What every `Scheduler` does. `open` gives one with no wake-ups. */
export function describeScheduler(name: string, open: () => Scheduler | Promise<Scheduler>): void {
  describe(`${name}, as a Scheduler`, { timeout: 120_000 }, () => {
    let scheduler: Scheduler;
    let nightly: WakeUp;
    beforeEach(async () => {
      scheduler = await open();
      [nightly] = scheduler.wakeUpsFor([NIGHTLY]) as [WakeUp];
    }, 120_000);

    it('gives cadences with the same firing times one wake-up, and others their own', () => {
      const others = [
        { ...NIGHTLY, timezone: 'Asia/Tokyo' },
        { ...NIGHTLY, cron: '31 2 * * *' },
      ];
      expect(scheduler.wakeUpsFor([])).toEqual([]);
      expect(scheduler.wakeUpsFor([NIGHTLY, { ...NIGHTLY }])).toEqual([nightly]);
      expect(new Set(scheduler.wakeUpsFor([NIGHTLY, ...others]).map(({ name }) => name)).size).toBe(3);
    });

    it('lists a wake-up once, however often it is put', async () => {
      expect(await scheduler.list()).toEqual([]);
      expect(await scheduler.isIntact(nightly)).toBe(false);
      await scheduler.put(nightly);
      await scheduler.put(nightly);
      expect(await scheduler.list()).toEqual([nightly.name]);
      expect(await scheduler.isIntact(nightly)).toBe(true);
    });

    it('sees that a wake-up was changed, and overwrites it', async () => {
      await scheduler.put({ ...nightly, timezone: 'Europe/Paris' });
      expect(await scheduler.isIntact(nightly)).toBe(false);
      await scheduler.put(nightly);
      expect(await scheduler.isIntact(nightly)).toBe(true);
    });

    it('removes a wake-up, and counts a missing one as removed', async () => {
      await scheduler.put(nightly);
      await scheduler.remove(nightly.name);
      await scheduler.remove(nightly.name);
      expect(await scheduler.list()).toEqual([]);
    });
  });
}
