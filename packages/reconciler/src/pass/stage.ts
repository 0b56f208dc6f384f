import type { Catalog } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { Event } from '../events/events.ts';
import type { Step } from '../events/steps.ts';
import { type JobChange, saveJobChange } from '../jobs/job-change.ts';
import type { Ledger, ReadOnlyLedger } from '../ledger/ledger.ts';
import type { Mutex } from '../parallel.ts';
import type { Ports, ReadOnlyPorts } from '../ports/index.ts';
import type { Result } from './results.ts';
import type { Uploader } from './uploader.ts';

/**
 * One part of a pass. It observes through `view`, plans changes with a pure function, and hands each to `take`,
 * which is its only way to write. `earlier` is what the stages before it have returned in this pass.
 */
export type Stage = (view: View, take: Take, earlier: readonly Result[]) => Promise<Result[]>;

/** What a stage observes through. Nothing in it can write. */
export interface View {
  catalog: Catalog;
  ledger: ReadOnlyLedger;
  ports: ReadOnlyPorts;
  /** When the caller stops waiting. Slow work is not begun after it, and is left for the next pass. */
  deadline?: Instant;
}

/** What a planner gives, as plain data. */
export interface Change {
  steps?: Step[];
  /** By topic. The user hears of each only when it differs from the last on that topic. */
  news?: Record<string, Event>;
  results?: Result[];
}

/** Makes a change, reports its steps and gives its results. */
export type Take = (change: Change & Action) => Promise<Result[]>;

/** How a change is made. A pass runs both parts in turn. `plan` runs only `record`, on a draft of the ledger. */
export interface Action {
  /**
   * Changes the world, with the notes in the ledger that only make sense around that. Where a reply decides what has
   * happened, it returns that in place of the planned change.
   */
  act?: (means: Means) => Promise<Change | void>;
  /** Changes the ledger in a way that later stages build on. */
  record?: (ledger: Ledger) => Promise<void>;
}

/** What an action writes through, under the lease. */
export interface Means {
  ledger: Ledger;
  ports: Ports;
  uploader: Uploader;
  /** For acts that run side by side and touch the same thing. */
  turns: Mutex;
}

/** For what one invocation need not repeat: these stages run in each pass until they have once gone through whole. */
export function once(...stages: Stage[]): Stage {
  let isThrough = false;
  return async (view, take, earlier) => {
    let results: Result[] = [];
    for (const stage of isThrough ? [] : stages) {
      results = results.concat(await stage(view, take, earlier.concat(results)));
    }
    isThrough = !results.some(({ kind }) => kind === 'failed');
    return results;
  };
}

export function warnings(messages: readonly string[]): Change['news'] {
  return Object.fromEntries(messages.map((message) => [message, { kind: 'warning', message }]));
}

export function takeJobChange(take: Take, change: JobChange, act?: Action['act']): Promise<Result[]> {
  return take({ steps: change.steps, act, record: (ledger) => saveJobChange(ledger, change) });
}
