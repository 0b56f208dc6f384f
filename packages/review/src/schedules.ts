import type { Schedule } from '@runyard/catalog';
import { addMs, firings, type Instant, latestFiring, nextFiring } from '@runyard/core';
import cronstrue from 'cronstrue';
import type { JobDiff, StartedRuns } from './model.ts';

const FIRINGS_SHOWN = 3;
const MOST_COUNTED = 1000;

type Due = Pick<StartedRuns, 'count' | 'atLeast' | 'from'>;

/** What schedules mean at one moment. Thousands of jobs share a few, so each is worked out once. */
export class Schedules {
  readonly #now: Instant;
  readonly #described = new Map<string, NonNullable<JobDiff['schedule']>>();
  readonly #due = new Map<string, Due | undefined>();

  constructor(now: Instant) {
    this.#now = now;
  }

  describe(schedule: Schedule): NonNullable<JobDiff['schedule']> {
    return remembered(this.#described, schedule, () => {
      const { cron, timezone, start } = schedule;
      const next: Instant[] = [];
      let after: Instant | undefined = start !== undefined && start > this.#now ? addMs(start, -1) : this.#now;
      while (next.length < FIRINGS_SHOWN && (after = nextFiring(schedule, after)) !== undefined) next.push(after);
      return { words: inWords(cron), timezone, next };
    });
  }

  /** The run times that a job owes as it is first reconciled. */
  dueAtFirst(schedule: Schedule): Due | undefined {
    return remembered(this.#due, schedule, () => {
      const { start, catchUp } = schedule;
      const latest = latestFiring(schedule, this.#now);
      if (latest === undefined || (start !== undefined && start > latest)) return undefined;
      if (start === undefined || catchUp === 'latest') return { count: 1, from: latest };
      const due = firings(schedule, addMs(start, -1), this.#now, MOST_COUNTED);
      return { count: due.length, ...(due.at(-1) !== latest && { atLeast: true }), from: due[0] };
    });
  }
}

function inWords(cron: string): string {
  const options = { use24HourTimeFormat: true, throwExceptionOnParseError: false };
  const words = cronstrue.toString(cron, options).replace(/^./, (first) => first.toLowerCase());
  // The library answers with an apology for a form that it does not know.
  if (words.startsWith('an error')) return cron;
  return /^at [\d:]+$/.test(words) ? `${words}, every day` : words;
}

function remembered<Value>(known: Map<string, Value>, schedule: Schedule, compute: () => Value): Value {
  const key = JSON.stringify(schedule);
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as Value;
}
