import { SECOND_MS } from './duration.ts';
import { type Instant, instantAt } from './instant.ts';

/** A service's servers need not agree to the millisecond, and a clock that followed each would keep jumping. */
const TOLERANCE_MS = 2 * SECOND_MS;
const WORTH_KNOWING_MS = 30 * SECOND_MS;

/** This host's clock, set by the time that a service puts on its replies. Until the first it is the host's own. */
export class ServiceTime {
  /** How far the service is ahead of the host. */
  offsetMs = 0;
  #hasTold = false;

  /** `onSkew` hears, once, how far the host is ahead if that is worth knowing. */
  constructor(
    private readonly onSkew: (aheadMs: number) => void = () => undefined,
    private readonly hostMs: () => number = () => Date.now(),
  ) {}

  now(): Instant {
    return instantAt(this.hostMs() + this.offsetMs);
  }

  /** Call it as a request leaves, and what it gives with the `Date` header of the reply. */
  asking(): (date: string | undefined) => void {
    const sentMs = this.hostMs();
    return (date) => {
      // The header is cut to the second, and was written at some moment of the call. So a slow reply proves little.
      const [least, most] = [Date.parse(date ?? '') - this.hostMs(), Date.parse(date ?? '') + SECOND_MS - sentMs];
      if (!(least <= most)) return;
      if (this.offsetMs < least - TOLERANCE_MS) this.offsetMs = least;
      if (this.offsetMs > most + TOLERANCE_MS) this.offsetMs = most;
      if (this.#hasTold || Math.abs(this.offsetMs) < WORTH_KNOWING_MS) return;
      this.#hasTold = true;
      this.onSkew(-this.offsetMs);
    };
  }
}
