import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import pMap from 'p-map';
import { Memo } from '../parallel.ts';
import type { Store } from '../ports/index.ts';
import { decode, type DocumentFormat, UnreadableDocument } from './codec.ts';
import { readDocument, type Stored } from './document-io.ts';
import type {
  AlertsRecord,
  ApplicationRecord,
  ClosedAttempt,
  DefinitionsRecord,
  DeploymentRecord,
  Intent,
  JobRecord,
  Manifest,
  Move,
  Page,
  PoliciesRecord,
  Skip,
  StaleRecord,
  TableRecord,
} from './documents/index.ts';
import { type Copy, FolderCache, READS_AT_ONCE } from './folder-cache.ts';
import { FORMATS } from './formats.ts';
import { type AttemptEntry, attemptEntry, Layout } from './layout.ts';
import { intentOf, sliceOf } from './migrations/slices-1.ts';
import { entriesOf } from './pages/entries.ts';
import { Slices } from './pages/slices.ts';
import { Tree, treeOf } from './pages/tree.ts';

/** Everything that a pass works from. Jobs and applications are keyed by their record's id, tables by name. */
export interface OpenRecords {
  deployment?: DeploymentRecord;
  policies?: PoliciesRecord;
  alerts?: AlertsRecord;
  stale?: StaleRecord;
  jobs: Map<string, JobRecord>;
  applications: Map<string, ApplicationRecord>;
  tables: Map<TableName, TableRecord>;
  /** By location. What they cover is missing from the maps above, and must not be taken for absent. */
  unreadable: Map<string, UnreadableDocument>;
  /** By location, for conditional writes. */
  versions: Map<string, string>;
}

/** Enough for the tables of the jobs that are worked on side by side. */
const REMEMBERED = { pages: 64, trees: 16 };

const MISSING_PAGE = 'If `gc` ran just now, try again. Otherwise `runyard recover` rebuilds the table from its marks.';

/** Reads the ledger. It needs no lease and writes nothing. */
export class LedgerReader {
  readonly layout: Layout;
  protected readonly cache: FolderCache;
  protected readonly pages = new Memo<Page>(REMEMBERED.pages);
  private readonly oldTrees = new Memo<Tree>(REMEMBERED.trees);
  private readonly decoded = new WeakMap<Copy, unknown>();

  constructor(
    private readonly store: Pick<Store, 'get' | 'list'>,
    state: string,
  ) {
    this.layout = new Layout(state);
    this.cache = this.cacheOf(this.layout.open);
  }

  /** A listing and a few reads, however many jobs there are and however long their history is. */
  async open(): Promise<OpenRecords> {
    const open: OpenRecords = {
      jobs: new Map(),
      applications: new Map(),
      tables: new Map(),
      unreadable: new Map(),
      versions: new Map(),
    };
    for (const [location, copy] of await this.cache.read()) {
      open.versions.set(location, copy.version);
      try {
        this.file(open, location, copy);
      } catch (error) {
        if (!(error instanceof UnreadableDocument)) throw error;
        open.unreadable.set(location, error);
      }
    }
    return open;
  }

  async slices({ name, pages }: Pick<TableRecord, 'name' | 'pages'>): Promise<Slices> {
    if (!pages) return new Slices(name, await this.oldTrees.get(name, () => this.oldTree(name)));
    const read = (location: string): Promise<Page> =>
      this.pages.get(location, () => this.required(FORMATS.page, location, MISSING_PAGE));
    return new Slices(name, new Tree(pages, (id) => read(this.layout.page(name, id))));
  }

  /** The move that is under way. */
  async intent({ name, pending }: TableRecord): Promise<Intent | undefined> {
    if (!pending || 'move' in pending) return pending;
    const document = await readDocument(this.store, FORMATS.slice, this.layout.slice(name, pending.slice));
    return intentOf(pending, document?.value);
  }

  definitions(): Promise<Stored<DefinitionsRecord> | undefined> {
    return readDocument(this.store, FORMATS.definitions, this.layout.definitions);
  }

  manifest(attemptId: string, output: string): Promise<Manifest> {
    return this.required(FORMATS.manifest, this.layout.manifest(attemptId, output));
  }

  /** A job's closed attempts, by run time and then by id. It costs a listing and no read. */
  async attempts(jobId: string, runTime?: Instant): Promise<AttemptEntry[]> {
    const listed = await this.store.list(this.layout.attempts(jobId, runTime));
    return listed.flatMap(({ location }) => attemptEntry(location) ?? []);
  }

  async attempt(entry: AttemptEntry): Promise<ClosedAttempt> {
    return this.shown(await this.required(FORMATS.attempt, entry.location));
  }

  /** `undefined` while it is still open. */
  async findAttempt(jobId: string, runTime: Instant, id: string): Promise<ClosedAttempt | undefined> {
    const likeliest = this.layout.attempt(jobId, { id, runTime, outcome: 'published' });
    const found = await readDocument(this.store, FORMATS.attempt, likeliest);
    const entry = found ? undefined : (await this.attempts(jobId, runTime)).find((each) => each.id === id);
    return entry ? this.attempt(entry) : found && this.shown(found.value);
  }

  /** Oldest first. With `most`, only the latest are read. */
  skips(jobId: string, most?: number): Promise<Skip[]> {
    return this.all(FORMATS.skip, this.layout.skips(jobId), { most });
  }

  /** Oldest first. With `since`, those that were written before it are not read. */
  async moves(table: TableName, slice?: string, since?: Instant): Promise<Move[]> {
    return (await this.all(FORMATS.move, this.layout.moves(table, slice), { since })).sort((a, b) =>
      a.id < b.id ? -1 : 1,
    );
  }

  move(move: Pick<Move, 'table' | 'slice' | 'id'>): Promise<Move> {
    return this.required(FORMATS.move, this.layout.move(move));
  }

  /** The ids of the job's attempts whose files `gc` has deleted. */
  async collected(jobId: string): Promise<Set<string>> {
    const folder = this.layout.collected(jobId);
    return new Set(
      (await this.store.list(folder)).map(({ location }) => location.slice(folder.length, -'.json'.length)),
    );
  }

  /** Every closed attempt that is read passes through here. */
  protected shown(attempt: ClosedAttempt): ClosedAttempt {
    return attempt;
  }

  private cacheOf(folder: string): FolderCache {
    return new FolderCache(this.store, folder, this.layout.cache(folder), this.layout.deployment);
  }

  private async oldTree(table: TableName): Promise<Tree> {
    const slices = await this.cacheOf(this.layout.slices(table)).each((location, { text }) =>
      sliceOf(decode(FORMATS.slice, text, location).value),
    );
    return treeOf(slices.flatMap(entriesOf));
  }

  private file(open: OpenRecords, location: string, copy: Copy): void {
    const { layout } = this;
    if (location === layout.deployment) {
      open.deployment = this.valueOf(FORMATS.deployment, location, copy);
    } else if (location === layout.policies) {
      open.policies = this.valueOf(FORMATS.policies, location, copy);
    } else if (location === layout.stale) {
      open.stale = this.valueOf(FORMATS.stale, location, copy);
    } else if (location === layout.alerts) {
      open.alerts = this.valueOf(FORMATS.alerts, location, copy);
    } else if (location.startsWith(`${layout.open}jobs/`)) {
      const job = this.valueOf(FORMATS.job, location, copy);
      open.jobs.set(checkedId(job.id, layout.record('jobs', job.id), location), job);
    } else if (location.startsWith(`${layout.open}applications/`)) {
      const application = this.valueOf(FORMATS.application, location, copy);
      const { id } = application;
      open.applications.set(checkedId(id, layout.record('applications', id), location), application);
    } else if (location.startsWith(`${layout.open}tables/`)) {
      const table = this.valueOf(FORMATS.table, location, copy);
      open.tables.set(checkedId(table.name, layout.record('tables', table.name), location), table);
    }
  }

  private valueOf<T>(format: DocumentFormat<T>, location: string, copy: Copy): T {
    if (!this.decoded.has(copy)) this.decoded.set(copy, decode(format, copy.text, location).value);
    return this.decoded.get(copy) as T;
  }

  private async required<T>(format: DocumentFormat<T>, location: string, hint?: string): Promise<T> {
    const document = await readDocument(this.store, format, location);
    if (!document) throw new UnreadableDocument(location, 'is missing', hint);
    return document.value;
  }

  private async all<T>(
    format: DocumentFormat<T>,
    folder: string,
    { since = '', most = Infinity }: { since?: Instant; most?: number },
  ): Promise<T[]> {
    const listed = (await this.store.list(folder)).filter(
      ({ location, modifiedAt }) => location.endsWith('.json') && modifiedAt >= since,
    );
    return pMap(listed.slice(-most), ({ location }) => this.required(format, location), { concurrency: READS_AT_ONCE });
  }
}

function checkedId(id: string, expected: string, location: string): string {
  if (location !== expected) throw new UnreadableDocument(location, `holds the record that belongs at ${expected}`);
  return id;
}

/** The record of the job or application that has, or last had, this name. */
export function recordNamed<R extends { name: string }>(records: ReadonlyMap<string, R>, name: string): R | undefined {
  const direct = records.get(name);
  return direct?.name === name ? direct : [...records.values()].find((record) => record.name === name);
}

export function recordsByName<R extends { name: string }>(records: ReadonlyMap<string, R>): Map<string, R> {
  return new Map([...records.values()].map((record) => [record.name, record]));
}
