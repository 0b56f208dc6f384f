import { createEngine } from '@runyard/aws/engine';
import type { Catalog, Job } from '@runyard/catalog';
import type { Engine, Ports } from '@runyard/reconciler';
import type { CatalogOptions } from '../builders/catalog.ts';
import { EmrModel, type EmrOptions } from '../emr/model.ts';
import type { EmrRun } from '../emr/state.ts';
import { MemoryAlertSink } from '../memory/alert-sink.ts';
import { SimulatedClock } from '../memory/clock.ts';
import { MemoryRepository } from '../memory/repository.ts';
import { MemoryScheduler } from '../memory/scheduler.ts';
import { MemoryStore } from '../memory/store.ts';
import { MemoryTables } from '../memory/tables.ts';
import type { JobScript } from './job-script.ts';
import { ScriptedSpark } from './scripted-spark.ts';

/** A catalog at one commit. */
export interface Checkout {
  catalog: Catalog;
  repository: MemoryRepository;
}

export interface AccountOptions {
  /** What the clock says at first. Default: 03:00 UTC on 1 December 2026. */
  now?: string;
  emr?: Omit<EmrOptions, 'now' | 'executor'>;
}

/** An AWS account in memory, on a simulated clock: all that lies outside the reconciler. */
export class Account {
  readonly clock: SimulatedClock;
  readonly store: MemoryStore;
  readonly tables = new MemoryTables();
  readonly scheduler = new MemoryScheduler();
  readonly alerts = new MemoryAlertSink();
  readonly emr: EmrModel;
  /** The real adapter, on the model of EMR Serverless. */
  readonly engine: Engine;
  readonly spark: ScriptedSpark;
  /** Of every branch, oldest first. */
  readonly checkouts: Checkout[] = [];
  scriptFor: (job: Job, run: EmrRun) => JobScript = () => ({});

  constructor({ now, emr }: AccountOptions = {}) {
    this.clock = new SimulatedClock(now);
    this.store = new MemoryStore(this.clock);
    this.spark = new ScriptedSpark(this.store, {
      catalogAt: (commit) => this.checkoutAt(commit).catalog,
      scriptFor: (job, run) => this.scriptFor(job, run),
    });
    this.emr = new EmrModel({ ...emr, now: () => this.clock.nowMs, executor: this.spark.executor });
    this.engine = createEngine(async (action, input) => {
      this.spark.catchUp(this.clock.nowMs);
      const output = this.emr.call(action, input);
      if (action === 'StartJobRun') this.emr.advance();
      return output;
    });
  }

  /** The latest commit of the default branch. */
  get head(): Checkout {
    const head = this.checkouts.findLast(({ repository }) => !repository.isOnBranch);
    if (!head) throw new Error('Nothing has been committed');
    return head;
  }

  /** Replaces those parts of the catalog, and the text of those jobs' scripts. It gives the new commit. */
  commit(changes: CatalogOptions): string {
    const repository = this.checkouts.length > 0 ? this.head.repository.next(changes) : new MemoryRepository(changes);
    return this.#add(repository).repository.commit;
  }

  /** The same on a branch, which is never merged. */
  branch(changes: CatalogOptions, from: Checkout = this.head): Checkout {
    return this.#add(from.repository.next(changes, { isOnBranch: true }));
  }

  /** Commits a file with a syntax error beside the changes. The next commit takes that file out again. */
  commitInvalid(changes: CatalogOptions = {}): string {
    return this.#add(this.head.repository.next(changes, { isInvalid: true })).repository.commit;
  }

  #add(repository: MemoryRepository): Checkout {
    const checkout = { catalog: repository.catalog, repository };
    this.checkouts.push(checkout);
    return checkout;
  }

  checkoutAt(commit: string): Checkout {
    const checkout = this.checkouts.find(({ repository }) => repository.commit === commit);
    if (!checkout) throw new Error(`There is no commit "${commit}"`);
    return checkout;
  }

  /** Moves the clock, by milliseconds or a duration such as `1h`, and lets job runs get on. */
  advance(by: number | string): void {
    this.emr.advance();
    this.clock.advance(by);
    this.spark.catchUp(this.clock.nowMs);
    this.emr.advance();
  }

  /** Copies the state, and gives the function that puts that copy in its place. */
  backUp(): () => void {
    const { state } = this.head.catalog.environment;
    const copy = this.store.below(state).map((location) => [location, this.store.read(location) ?? ''] as const);
    return () => {
      this.erase(state);
      for (const [location, body] of copy) this.store.write(location, body);
    };
  }

  /** Deletes all below a prefix, as a lifecycle rule or a person would. */
  erase(prefix: string): void {
    for (const location of this.store.below(prefix)) this.store.erase(location);
  }

  portsFor({ repository }: Checkout, host: Ports['host']): Ports {
    const { store, engine, tables, scheduler, clock } = this;
    return { store, engine, tables, scheduler, alerts: [this.alerts], repository, clock, host };
  }
}
