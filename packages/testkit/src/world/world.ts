import { type Catalog, type Job, jobNamed, MARK } from '@runyard/catalog';
import { runTimeFor } from '@runyard/core';
import type { ClosedAttempt, Context, Event, Ports } from '@runyard/reconciler';
import * as reconciler from '@runyard/reconciler';
import type { CatalogOptions } from '../builders/catalog.ts';
import type { EmrRun } from '../emr/state.ts';
import { MemoryMachine } from '../memory/machine.ts';
import { Account, type AccountOptions, type Checkout } from './account.ts';
import { intercepted, type Interceptor, type PortCall } from './calls.ts';
import type { JobScript } from './job-script.ts';
import { readTable, type TableAsRead } from './read-table.ts';
import { isInspection } from './scripted-spark.ts';
import { withStandIn } from './stand-in.ts';

export type WorldOptions = CatalogOptions & AccountOptions;

/** What an operation rejects with when `crashAt` has killed its process. */
export class Crash extends Error {
  override name = 'Crash';
}

/** A catalog, the real reconciler and an account in memory. By default it has the one job `aJob()`. */
export function aWorld(options: WorldOptions = {}): World {
  return new World(options);
}

/** Each operation runs as a new process on one machine, from the latest commit. */
export class World extends Account {
  /** Of every operation so far. A test may empty them. */
  readonly events: Event[] = [];
  readonly calls: PortCall[] = [];
  readonly machine = new MemoryMachine();
  readonly #scripts = new Map<string, JobScript[]>();
  readonly #interceptors = new Set<Interceptor>();

  constructor({ now, emr, ...parts }: WorldOptions) {
    super({ now, emr });
    this.commit(parts);
    this.scriptFor = ({ name }: Job) => this.#scripts.get(name)?.shift() ?? {};
  }

  get catalog(): Catalog {
    return this.head.catalog;
  }

  get ledger(): reconciler.LedgerReader {
    return new reconciler.LedgerReader(this.store, this.catalog.environment.state);
  }

  /** What the job's next job runs do, one script each. After those it succeeds again. */
  script(job: string, ...scripts: JobScript[]): void {
    this.#scripts.set(job, [...(this.#scripts.get(job) ?? []), ...scripts]);
  }

  plan(options?: Parameters<typeof reconciler.plan>[1]): ReturnType<typeof reconciler.plan> {
    return this.operate((context) => reconciler.plan(context, options));
  }

  apply(options?: reconciler.ApplyOptions): Promise<reconciler.Outcome> {
    return this.operate((context) => reconciler.apply(context, options));
  }

  reconcile(options?: reconciler.ReconcileOptions): Promise<reconciler.Outcome> {
    return this.operate((context) => reconciler.reconcile(context, options));
  }

  /** As `runyard run`: it waits unless told not to. The other options are the script of its first job run. */
  run(
    job: string,
    options: JobScript & { at?: string; wait?: boolean; replaceFuture?: boolean; from?: Checkout } = {},
  ): Promise<reconciler.RunOutcome> {
    const { at, wait = true, replaceFuture, from = this.head, ...script } = options;
    if (Object.keys(script).length > 0) this.script(job, script);
    const runTime = runTimeFor(jobNamed(from.catalog, job), at, this.clock.now());
    return this.operate((context) => reconciler.runJob(context, { job, runTime, wait, replaceFuture }), from);
  }

  backfill(options: reconciler.BackfillOptions): ReturnType<typeof reconciler.backfill> {
    const [from, to] = [new Date(options.from).toISOString(), new Date(options.to).toISOString()];
    return this.operate((context) => reconciler.backfill(context, { wait: true, ...options, from, to }));
  }

  cancel(job: string, options?: Omit<reconciler.CancelOptions, 'job'>): Promise<reconciler.Outcome> {
    return this.operate((context) => reconciler.cancel(context, { job, ...options }));
  }

  rollback(table: string, options?: Omit<reconciler.RollbackOptions, 'table'>): ReturnType<typeof reconciler.rollback> {
    return this.operate((context) => reconciler.rollback(context, { table, ...options }));
  }

  drop(table: string, partition: Record<string, string>): ReturnType<typeof reconciler.drop> {
    return this.operate((context) => reconciler.drop(context, { table, partition }));
  }

  recover(options?: Parameters<typeof reconciler.recover>[1]): Promise<reconciler.Recovered> {
    return this.operate((context) => reconciler.recover(context, options));
  }

  /** The table's slices as the ledger has them, each whole. */
  async slices(table: string): Promise<reconciler.Slice[]> {
    const { ledger } = this;
    const record = (await ledger.open()).tables.get(table);
    return record ? (await ledger.slices(record)).whole() : [];
  }

  gc(options?: Parameters<typeof reconciler.collectGarbage>[1]): Promise<reconciler.Collection> {
    return this.operate((context) => reconciler.collectGarbage(context, options));
  }

  /** `undefined` if there is no such table. */
  show(table: string): Promise<TableAsRead | undefined> {
    return readTable(this, table);
  }

  /** The job runs that EMR Serverless has had, oldest first, less those that check rows. */
  jobRuns(job?: string): EmrRun[] {
    return this.emr.runs.filter((run) => !isInspection(run) && (job === undefined || run.tags[MARK.job] === job));
  }

  /** The attempts in the job's history, by run time and then by id. */
  async attempts(job: string): Promise<ClosedAttempt[]> {
    const { ledger } = this;
    const id = reconciler.recordNamed((await ledger.open()).jobs, job)?.id ?? job;
    return Promise.all((await ledger.attempts(id)).map((entry) => ledger.attempt(entry)));
  }

  /** Applies to every call from now on, until the function that it gives is called. */
  intercept(interceptor: Interceptor): () => void {
    this.#interceptors.add(interceptor);
    return () => void this.#interceptors.delete(interceptor);
  }

  /** Kills the process that makes the next such call, just before or just after the call takes effect. */
  crashAt(when: 'before' | 'after', matches: PortCall['name'] | ((call: PortCall) => boolean)): void {
    const remove = this.intercept(async (call, proceed) => {
      if (typeof matches === 'string' ? call.name !== matches : !matches(call)) return proceed();
      remove();
      if (when === 'after') await proceed();
      throw new Crash(`Killed ${when} ${call.name}`);
    });
  }

  /** Runs any function of a `Context` as a process of its own. */
  operate<Result>(operation: (context: Context) => Promise<Result>, checkout: Checkout = this.head): Promise<Result> {
    const host = this.machine.startProcess();
    return new Promise<Result>((resolve, reject) => {
      const ports = this.#watched(this.portsFor(checkout, host), reject);
      const emit = (event: Event): void => void this.events.push(event);
      withStandIn({ catalog: checkout.catalog, ports, actor: 'tester', emit }).then(operation).then(resolve, reject);
    }).finally(() => {
      this.machine.endProcess(host);
    });
  }

  #watched(ports: Ports, onCrash: (crash: Crash) => void): Ports {
    // A dead process runs no `finally` block, so none of its calls ever returns.
    const never = new Promise<never>(() => undefined);
    let isDead = false;
    return intercepted(ports, async (call, proceed) => {
      if (isDead) return never;
      this.calls.push(call);
      const chain = [...this.#interceptors].reduce<typeof proceed>(
        (next, interceptor) => (args) => interceptor(call, (given = args) => next(given)),
        proceed,
      );
      try {
        return await chain();
      } catch (error) {
        if (!(error instanceof Crash)) throw error;
        isDead = true;
        onCrash(error);
        return never;
      }
    });
  }
}
