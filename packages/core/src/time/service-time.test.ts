import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ServiceTime } from './service-time.ts';

function aHost(aheadMs: number) {
  const state = { trueMs: Date.parse('2026-12-01T03:00:00.400Z'), aheadMs, told: [] as number[] };
  const time = new ServiceTime(
    (ms) => state.told.push(ms),
    () => state.trueMs + state.aheadMs,
  );
  const call = (thereMs = 20, backMs = 20, header = (ms: number): string | undefined => new Date(ms).toUTCString()) => {
    const replied = time.asking();
    const date = header((state.trueMs += thereMs));
    state.trueMs += backMs;
    replied(date);
  };
  return { state, call, errorMs: () => Date.parse(time.now()) - state.trueMs };
}

describe("the service's time", () => {
  it('is within seconds after one quick call, however far the host is off, and no slow call spoils that', () => {
    const delays = fc.array(fc.tuple(fc.nat(600_000), fc.nat(600_000)));
    const property = fc.property(fc.integer({ min: -2e9, max: 2e9 }), delays, (aheadMs, calls) => {
      const { call, errorMs } = aHost(aheadMs);
      for (const [thereMs, backMs] of [[20, 20], ...calls]) {
        call(thereMs, backMs);
        expect(Math.abs(errorMs())).toBeLessThanOrEqual(3020);
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it('leaves a right clock exactly as it is', () => {
    const { call, errorMs, state } = aHost(0);
    for (const ms of [1, 999, 300_000]) call(ms, ms);
    expect([errorMs(), state.told]).toEqual([0, []]);
  });

  it('follows a host whose clock is set while it runs, and tells of it once', () => {
    const { call, errorMs, state } = aHost(0);
    for (const aheadMs of [300_000, -86_400_000]) {
      state.aheadMs = aheadMs;
      call();
      expect(Math.abs(errorMs())).toBeLessThan(1100);
    }
    expect(state.told.map((ms) => Math.round(ms / 60_000))).toEqual([5]);
  });

  it.each([undefined, '', 'soon'])('learns nothing from the header %o', (date) => {
    const { call, errorMs } = aHost(5000);
    call(20, 20, () => date);
    expect(errorMs()).toBe(5000);
  });
});
