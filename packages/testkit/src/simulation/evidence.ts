// What the oracles judge by: the job runs that EMR Serverless got, what readers were shown, and what people asked for.
import { gunzipSync } from 'node:zlib';
import type { Entry, Page, PageRef, TableRecord } from '@runyard/reconciler';
import { MARK } from '@runyard/catalog';
import type { EmrRun } from '../emr/state.ts';
import type { Account, Checkout } from '../world/account.ts';
import { argumentsOf, isInspection } from '../world/scripted-spark.ts';
import { ENVIRONMENT, idOf, type Blueprint, type JobBlueprint, type TableBlueprint } from './blueprint.ts';

/** An attempt, known only from its job runs. */
export interface SeenAttempt {
  id: string;
  job: JobBlueprint;
  runTime: string;
  /** Counts all job runs, so it says which of two attempts came later. */
  order: number;
  run: EmrRun;
  inspections: EmrRun[];
  /** Where it was told to write, by table, and to read. */
  locations: Map<string, string>;
  inputs: string[];
}

/** Where a partition, or an unpartitioned table, points. */
export interface Pointer {
  table: string;
  values: string[];
  location: string;
}

/** A pointer that has changed. Without a `location` it is gone. */
export interface Shift extends Omit<Pointer, 'location'> {
  key: string;
  location?: string;
}

/** A run time that someone asked for by hand. */
export interface Ask {
  job: string;
  runTime: string;
  /** How many of its attempts had ended by then. */
  endedBefore: number;
  /** Whether the command said that it had taken the request. */
  isAccepted: boolean;
}

/** The time that a lost or restored ledger knows nothing of. */
export interface Lapse {
  fromMs: number;
  atMs: number;
  /** The attempts that had begun, and whose end the ledger then had no record of. */
  forgotten: Set<SeenAttempt>;
}

export class Evidence {
  readonly blueprints = new Map<Checkout, Blueprint>();
  /** Oldest first. An id that got two job runs is here twice. */
  readonly attempts: SeenAttempt[] = [];
  /** What the ledger has named as its deployed commit, in turn. */
  readonly deployed: Checkout[] = [];
  readonly asks: Ask[] = [];
  /** The jobs for which someone ran `cancel`, and the tables for which a rollback, drop or expiry was announced. */
  readonly cancelled = new Set<string>();
  readonly undone = new Set<string>();
  readonly rolledBack = new Set<string>();
  lapse: Lapse | undefined;
  /** The attempts' folders that readers have been pointed into, and the files that someone has deleted from them. */
  readonly published = new Set<string>();
  readonly erased = new Map<string, { body: Uint8Array | string; isBack: boolean }>();
  /** By key. */
  pointers = new Map<string, Pointer>();
  /** When each pointer was last moved by someone else, or by a late write, if Runyard has not set it since. */
  readonly disturbedAtMs = new Map<string, number>();
  readonly #parsed = new WeakMap<Uint8Array, unknown>();
  #runsSeen = 0;

  constructor(readonly account: Account) {}

  blueprintOf(checkout: Checkout = this.account.head): Blueprint {
    const blueprint = this.blueprints.get(checkout);
    if (!blueprint) throw new Error(`There is no blueprint for ${checkout.repository.commit}`);
    return blueprint;
  }

  jobAt(checkout: Checkout, name: string): JobBlueprint {
    const job = this.blueprintOf(checkout).jobs.find(({ id }) => id === idOf(name));
    if (!job) throw new Error(`There is no job ${name}`);
    return job;
  }

  /** The job as each commit has had it, but for the branches that were never deployed. */
  versionsOf(job: string): JobBlueprint[] {
    return this.account.checkouts.filter((one) => this.counts(one)).map((checkout) => this.jobAt(checkout, job));
  }

  /** Whether the commit may have a say in what is owed. */
  counts(checkout: Checkout): boolean {
    return !checkout.repository.isOnBranch || this.deployed.includes(checkout);
  }

  get tables(): { job: JobBlueprint; table: TableBlueprint }[] {
    return this.blueprintOf().jobs.flatMap((job) => job.tables.map((table) => ({ job, table })));
  }

  /** The attempt that was told to write to this location, or to a folder above it. */
  writerOf(location: string): SeenAttempt | undefined {
    return this.attempts.find(({ locations }) => [...locations.values()].some((own) => location.startsWith(own)));
  }

  isFromLapse({ createdAt }: EmrRun): boolean {
    return this.lapse !== undefined && this.lapse.fromMs <= createdAt && createdAt <= this.lapse.atMs;
  }

  isForgotten(attempt: SeenAttempt): boolean {
    return this.lapse?.forgotten.has(attempt) ?? false;
  }

  hasLostFiles({ locations }: SeenAttempt): boolean {
    return [...locations.values()].some((own) => [...this.erased.keys()].some((file) => file.startsWith(own)));
  }

  /** How the run time's attempts have ended, as the names in the history say. */
  endingsOf(job: string, runTime?: string): { attemptId: string; outcome: string }[] {
    const folder = runTime === undefined ? '' : `${runTime.replaceAll(':', '')}/`;
    return this.historyOf('attempts', job, folder).map((location) => {
      const [attemptId = '', outcome = ''] = location.slice(location.lastIndexOf('/') + 1).split('.');
      return { attemptId, outcome };
    });
  }

  historyOf(kind: 'attempts' | 'skips', job: string, folder = ''): string[] {
    const below = (name: string): string[] =>
      this.account.store.below(`${ENVIRONMENT.state}ledger/history/${kind}/${name}/${folder}`);
    return [...below(job), ...below(`${job}-renamed`)];
  }

  documentsBelow<Document>(folder: string): Document[] {
    return this.account.store.below(`${ENVIRONMENT.state}ledger/${folder}`).map((location) => this.document(location));
  }

  document<Document>(location: string): Document {
    const body = this.account.store.read(location);
    if (!body) throw new Error(`There is no document ${location}`);
    const text = (): string => new TextDecoder().decode(location.endsWith('.gz') ? gunzipSync(body) : body);
    if (!this.#parsed.has(body)) this.#parsed.set(body, JSON.parse(text()));
    return this.#parsed.get(body) as Document;
  }

  /** All that the ledger has of each table's slices. */
  entriesByTable(): Map<string, Entry[]> {
    const below = (table: string, pages: readonly PageRef[]): Entry[] =>
      pages
        .map(({ id }) => this.document<Page>(`${ENVIRONMENT.state}ledger/pages/${table}/${id}.json.gz`))
        .flatMap((page) => [...page.entries, ...below(table, page.pages)]);
    const records = this.documentsBelow<TableRecord>('open/tables/');
    return new Map(records.map(({ name, pages = [] }) => [name, below(name, pages)]));
  }

  /** Takes note of new job runs, and gives their attempts. */
  noticeRuns(): { attempt: SeenAttempt; run: EmrRun }[] {
    const fresh = this.account.emr.runs.slice(this.#runsSeen);
    const first = this.#runsSeen;
    this.#runsSeen += fresh.length;
    return fresh.flatMap((run, index) => {
      const { [MARK.attempt]: id, [MARK.commit]: commit = '', [MARK.job]: name = '' } = run.tags;
      if (id === undefined) return [];
      const inspected = isInspection(run) && this.attempts.find((attempt) => attempt.id === id);
      if (inspected) {
        inspected.inspections.push(run);
        return [{ attempt: inspected, run }];
      }
      const job = this.jobAt(this.account.checkoutAt(commit), name);
      const args = argumentsOf(run);
      const after = (flag: string): string[] => args.filter((_, at) => args[at - 1]?.startsWith(flag));
      const attempt = {
        id,
        job,
        run,
        order: first + index,
        inspections: [],
        inputs: after('--input-').flatMap((list) => list.split(',')),
        runTime: new Date(run.tags[MARK.runTime] ?? '').toISOString(),
        locations: new Map(job.tables.map((table, at) => [table.name, after('--output-')[at] ?? ''])),
      };
      this.attempts.push(attempt);
      return [{ attempt, run }];
    });
  }

  /** Takes note of where the tables point now, and gives what has changed. */
  noticePointers(): Shift[] {
    const before = this.pointers;
    this.pointers = new Map();
    for (const [table, stored] of this.account.tables.stored) {
      const whole = { values: [], location: stored.table.location };
      for (const { values, location } of stored.table.partitionKeys.length > 0 ? stored.partitions.values() : [whole]) {
        this.pointers.set(keyOf(table, values), { table, values, location });
      }
    }
    return [...new Map([...before, ...this.pointers])]
      .filter(([key]) => before.get(key)?.location !== this.pointers.get(key)?.location)
      .map(([key, pointer]) => ({ ...pointer, key, location: this.pointers.get(key)?.location }));
  }

  noticeDisturbance(): void {
    for (const { key } of this.noticePointers()) this.disturbedAtMs.set(key, this.account.clock.nowMs);
  }
}

export function keyOf(table: string, values: readonly string[]): string {
  return `${table}(${values.join(', ')})`;
}
