import { type Instant, instantAt, parseDuration } from '@runyard/core';
import type { Clock } from '@runyard/reconciler';

/** Time that passes only when a test moves it, or when everyone is asleep. */
export class SimulatedClock implements Clock {
  #nowMs: number;
  #now: Instant;
  /** Earliest first. */
  readonly #sleepers: { untilMs: number; wake: () => void }[] = [];
  readonly #tickers = new Set<{ atMs: number; ms: number; tick: () => void }>();

  constructor(start: string = '2026-12-01T03:00:00Z') {
    this.#nowMs = Date.parse(start);
    this.#now = instantAt(this.#nowMs);
  }

  now(): Instant {
    return this.#now;
  }

  get nowMs(): number {
    return this.#nowMs;
  }

  sleep(ms: number): Promise<void> {
    return new Promise((wake) => {
      const untilMs = this.#nowMs + ms;
      this.#sleepers.splice(this.#sleepers.findLastIndex((other) => other.untilMs <= untilMs) + 1, 0, {
        untilMs,
        wake,
      });
      this.#wakeNext();
    });
  }

  /** It ticks only while time passes by `sleep`. To a process, `advance` is a freeze. */
  every(ms: number, tick: () => void): () => void {
    const ticker = { atMs: this.#nowMs + ms, ms, tick };
    this.#tickers.add(ticker);
    return () => void this.#tickers.delete(ticker);
  }

  #wakeNext(): void {
    // In-memory ports answer in microtasks, so by the next turn of the event loop everyone else is asleep too.
    setImmediate(() => {
      const [first] = this.#sleepers;
      if (first === undefined) return;
      const [ticker] = [...this.#tickers].filter(({ atMs }) => atMs < first.untilMs).sort((a, b) => a.atMs - b.atMs);
      this.advance(Math.max(0, (ticker?.atMs ?? first.untilMs) - this.#nowMs));
      if (!ticker) return this.#sleepers.shift()?.wake();
      ticker.atMs = this.#nowMs + ticker.ms;
      ticker.tick();
      this.#wakeNext();
    });
  }

  /** Takes milliseconds, or a duration such as `1h30m`. */
  advance(by: number | string): void {
    const ms = typeof by === 'number' ? by : parseDuration(by);
    if (ms === undefined || !(ms >= 0)) throw new Error(`The clock cannot advance by ${by}`);
    this.#nowMs += ms;
    this.#now = instantAt(this.#nowMs);
  }

  advanceTo(time: string): void {
    this.advance(Date.parse(time) - this.#nowMs);
  }
}
