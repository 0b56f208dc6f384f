import type { TableName } from '@runyard/catalog';
import { inParallel } from '../parallel.ts';
import { type Host, PortError, type Store } from '../ports/index.ts';
import { type DocumentFormat, encode, UnreadableDocument } from './codec.ts';
import { bodyOf, writeDocument } from './document-io.ts';
import type {
  AlertsRecord,
  ApplicationRecord,
  ClosedAttempt,
  DefinitionsRecord,
  DeploymentRecord,
  JobRecord,
  Manifest,
  Move,
  Page,
  PoliciesRecord,
  Skip,
  Slice,
  StaleRecord,
  TableRecord,
} from './documents/index.ts';
import { FORMATS } from './formats.ts';
import { editsFor, keyOfEntry } from './pages/entries.ts';
import type { Slices } from './pages/slices.ts';
import { LedgerReader, type OpenRecords } from './reader.ts';
import { type Additions, saveRecent } from './recent.ts';

export type LedgerStore = Pick<Store, 'get' | 'list' | 'put' | 'removeIfUnchanged'>;

/** The ledger as a pass has it now, without the means to change it. */
export type ReadOnlyLedger = Pick<
  Ledger,
  keyof LedgerReader | 'records' | 'job' | 'table' | 'slicesOf' | 'requireReadable' | 'requireAllReadable'
>;

interface Batch {
  changes: ((record: JobRecord) => JobRecord)[];
  written: Promise<void>;
}

/** The ledger as the lease holder sees it. Each write is conditional, and shows in `records` once it is durable. */
export class Ledger extends LedgerReader {
  private current: OpenRecords | undefined;
  private readonly gathering = new Map<string, Batch>();
  private readonly writing = new Map<string, Promise<unknown>>();
  private readonly added = new Map<string, Additions>();

  constructor(
    private readonly writable: LedgerStore,
    state: string,
    private readonly host: Host,
  ) {
    super(writable, state);
  }

  get records(): OpenRecords {
    if (!this.current) throw new Error('The ledger was used before it was read.');
    return this.current;
  }

  async refresh(): Promise<void> {
    this.added.clear();
    this.current = await this.open();
  }

  job(id: string): JobRecord {
    const record = this.records.jobs.get(id);
    if (!record) throw new Error(`The ledger has no job record ${id}.`);
    return record;
  }

  /** Throws if the table's record is unreadable. */
  table(name: TableName): TableRecord | undefined {
    this.requireReadable(this.layout.record('tables', name));
    return this.records.tables.get(name);
  }

  /** As the table's record is now. One without a record has none. */
  slicesOf(name: TableName): Promise<Slices> {
    return this.slices(this.table(name) ?? { name, pages: [] });
  }

  async saveDeployment(record: DeploymentRecord): Promise<void> {
    await this.saveOpen(FORMATS.deployment, this.layout.deployment, record);
    this.records.deployment = record;
  }

  async saveDefinitions(value: DefinitionsRecord): Promise<void> {
    const { version } = (await this.definitions()) ?? {};
    const document = { value, writeId: this.newWriteId() };
    await writeDocument(this.writable, FORMATS.definitions, this.layout.definitions, document, version);
  }

  async savePolicies(record: PoliciesRecord): Promise<void> {
    await this.saveOpen(FORMATS.policies, this.layout.policies, record);
    this.records.policies = record;
  }

  async saveAlerts(record: AlertsRecord): Promise<void> {
    await this.saveOpen(FORMATS.alerts, this.layout.alerts, record);
    this.records.alerts = record;
  }

  async saveStale(record: StaleRecord): Promise<void> {
    await this.saveOpen(FORMATS.stale, this.layout.stale, record);
    this.records.stale = record;
  }

  async saveApplication(record: ApplicationRecord): Promise<void> {
    await this.saveOpen(FORMATS.application, this.layout.record('applications', record.id), record);
    this.records.applications.set(record.id, record);
  }

  async removeApplication(id: string): Promise<void> {
    const location = this.layout.record('applications', id);
    const version = this.records.versions.get(location);
    if (version !== undefined) await this.writable.removeIfUnchanged(location, version);
    this.records.versions.delete(location);
    this.records.applications.delete(id);
  }

  async saveTable(record: TableRecord): Promise<void> {
    await this.saveOpen(FORMATS.table, this.layout.record('tables', record.name), record);
    this.records.tables.set(record.name, record);
  }

  async saveJob(record: JobRecord): Promise<void> {
    await this.saveOpen(FORMATS.job, this.layout.record('jobs', record.id), record);
    this.records.jobs.set(record.id, record);
  }

  /** A job's attempts advance side by side. Changes that arrive during one write go out together in the next. */
  updateJob(id: string, change: (record: JobRecord) => JobRecord): Promise<void> {
    const open = this.gathering.get(id);
    if (open) {
      open.changes.push(change);
      return open.written;
    }
    const changes = [change];
    const written = Promise.allSettled([this.writing.get(id)]).then(() => {
      this.gathering.delete(id);
      return this.saveJob(changes.reduce((record, next) => next(record), this.job(id)));
    });
    this.gathering.set(id, { changes, written });
    this.writing.set(id, written);
    return written;
  }

  /** The changed pages go first, under new names. They count only once the record does. */
  async saveSlices(record: TableRecord, changes: readonly { before?: Slice; after: Slice }[]): Promise<void> {
    const { name, sequence } = record;
    const { tree } = await this.slices(record);
    const edits = editsFor(changes);
    if (!record.pages) {
      // Any edit writes out a tree that lies in memory.
      const [first] = await tree.entries({});
      if (first && !edits.has(keyOfEntry(first))) edits.set(keyOfEntry(first), first);
    }
    const write = async (page: Page): Promise<string> => {
      const id = `${sequence}-${this.host.randomText(12)}`;
      await this.append(FORMATS.page, this.layout.page(name, id), page);
      await this.pages.get(this.layout.page(name, id), async () => page);
      return id;
    };
    await this.saveTable({ ...record, pages: await tree.edited(edits, write) });
  }

  addManifest(attemptId: string, output: string, manifest: Manifest): Promise<void> {
    return this.append(FORMATS.manifest, this.layout.manifest(attemptId, output), manifest);
  }

  addAttempt(jobId: string, attempt: ClosedAttempt): Promise<void> {
    this.additionsTo(jobId).attempts.push(attempt);
    return this.append(FORMATS.attempt, this.layout.attempt(jobId, { ...attempt, ...attempt.ending }), attempt);
  }

  /** The one change that the history allows: taking out the rows that an attempt quotes (P10). */
  async rewriteAttempt({ location }: { location: string }, attempt: ClosedAttempt): Promise<void> {
    const stored = await this.writable.get(location);
    const document = { value: attempt, writeId: this.newWriteId() };
    if (stored) await writeDocument(this.writable, FORMATS.attempt, location, document, stored.version);
  }

  async addSkip(jobId: string, skip: Skip): Promise<void> {
    await this.append(FORMATS.skip, this.layout.skip(jobId, skip), skip);
    this.additionsTo(jobId).skips.push(skip);
  }

  addMove(move: Move): Promise<void> {
    return this.append(FORMATS.move, this.layout.move(move), move);
  }

  addCollected(jobId: string, attemptId: string): Promise<void> {
    return this.append(FORMATS.collected, `${this.layout.collected(jobId)}${attemptId}.json`, {});
  }

  /** Saves the next reader the fetches that this one made. */
  saveCache(): Promise<void> {
    return this.cache.save(this.writable);
  }

  /** Brings up the copies of these jobs' latest history. One that fails stays behind, and readers can tell. */
  async saveRecent(jobIds: readonly string[] = [...this.added.keys()]): Promise<void> {
    const save = async (id: string): Promise<void> => {
      const [record, additions] = [this.records.jobs.get(id), this.additionsTo(id)];
      this.added.delete(id);
      try {
        if (record) await saveRecent(this.writable, this, record, additions);
      } catch (error) {
        if (!(error instanceof PortError || error instanceof UnreadableDocument)) throw error;
      }
    };
    await inParallel(jobIds, save);
  }

  requireReadable(location: string): void {
    const unreadable = this.records.unreadable.get(location);
    if (unreadable) throw unreadable;
  }

  /** For deleting: any unreadable record may be the one that still needs the thing (P6). */
  requireAllReadable(): void {
    for (const error of this.records.unreadable.values()) throw error;
  }

  private async saveOpen<T extends object>(format: DocumentFormat<T>, location: string, value: T): Promise<void> {
    this.requireReadable(location);
    const { versions } = this.records;
    const document = { value, writeId: this.newWriteId() };
    const copy = await writeDocument(this.writable, format, location, document, versions.get(location));
    versions.set(location, copy.version);
    this.cache.wrote(location, copy);
  }

  /** A document that is already there is the same fact, written by a pass that then died. */
  private async append<T extends object>(format: DocumentFormat<T>, location: string, value: T): Promise<void> {
    const text = encode(format, { value, writeId: this.newWriteId() });
    await this.writable.put(location, bodyOf(text, location), { kind: 'absent' });
  }

  private additionsTo(jobId: string): Additions {
    const additions = this.added.get(jobId) ?? { before: this.records.jobs.get(jobId), attempts: [], skips: [] };
    this.added.set(jobId, additions);
    return additions;
  }

  private newWriteId(): string {
    return this.host.randomText(16);
  }
}
