import type { Environment, TableName } from '@runyard/catalog';
import type { Instant, UserError } from '@runyard/core';
import type { TableStep } from '../events/steps.ts';
import type {
  Attempt,
  AttemptOutput,
  Intent,
  Manifest,
  Move,
  Pin,
  Placed,
  PublishedTable,
  Slice,
  TableRecord,
  TableSchema,
  TableShape,
} from '../ledger/documents/index.ts';
import type { ReadOnlyLedger } from '../ledger/ledger.ts';
import type { LiveTable, Ports, ReadOnlyPorts, ReadOnlyStore, ReadOnlyTables, StoredObject } from '../ports/index.ts';
import type { Observations } from './checks/checks.ts';
import type { OutputReport } from './checks/inspection.ts';
import type { Claim } from './claim.ts';

/**
 * All that depends on what a table's versions are made of. Only `write` changes anything. `Write` is the kind's own
 * plain data for that, which the stages carry and never look into.
 */
export interface TableKind<Write = unknown> {
  /** The place where one attempt, and no other, writes to the table (P2). */
  stage(environment: Environment, table: TableName, attemptId: string): string;
  /** Looks at what was written there. It throws `UnfitOutput` for what may not be published (P1). */
  verify(store: ReadOnlyStore, output: AttemptOutput, known: Known): Promise<Examination>;

  /** The error for writing to the table as it is, if it is not ours to write (P6). */
  refusalOf(live: LiveTable | undefined, claim: Claim): UserError | undefined;
  /** Why the table's readers would not survive this output, if they would not. */
  objectionTo(sources: TableSources, live: LiveTable | undefined, candidate: Candidate): Promise<string | undefined>;

  /** Pure. It can be asked again about a publication that is already in the slice. */
  publish(before: { slice?: Slice; record?: TableRecord }, publication: Publication): Placement;
  /** Takes the whole slice. It throws if there is nothing to go back to. */
  rollBack(ledger: ReadOnlyLedger, before: SliceState, rollback: Rollback): Promise<Intent>;
  /** Pure. What a consumer has to read, to get what readers see in the slice now. */
  pin(slice: Slice): Pick<Pin, 'attemptId' | 'location'>[];
  /** Those of these pointers whose data is no longer all there (P9). */
  lost(store: ReadOnlyStore, pointers: readonly Placed[], shape?: TableShape): Promise<Placed[]>;

  /** What the table catalog lacks to show a move. `record` is as it will be after it. */
  findMove(
    sources: TableSources,
    record: PublishedTable,
    move: MoveSight,
  ): Promise<{ write: Write; repairs: TableStep[] }>;
  /** What someone else has changed in the table catalog. */
  findDrift(sources: TableSources, record: PublishedTable, search: DriftSearch): Promise<Drift<Write>>;
  /** What the marks say that readers see. */
  readMarks(sources: TableSources, live: LiveTable, search: MarkSearch): Promise<Marked>;
  /** Returns only once it reads back right. */
  write(ports: Pick<Ports, 'tables' | 'clock'>, write: Write): Promise<void>;
  /** Whether the table catalog shows these attempts' data in these partitions. It may take a sample. */
  shows(tables: ReadOnlyTables, table: TableName, data: readonly Shown[]): Promise<boolean>;

  /** The locations that readers can reach now, whatever the ledger says. */
  reachable(ports: ReadOnlyPorts, table: TableName): Promise<string[]>;
  /** Pure. Whether this is the place of that one attempt in our warehouse, which alone may be deleted (P6). */
  isOurs(data: StagedData, warehouse: string): boolean;
  /** The files for `gc` to delete with it. */
  collect(store: ReadOnlyStore, data: StagedData): Promise<StoredObject[]>;
}

export interface TableSources {
  ledger: ReadOnlyLedger;
  tables: ReadOnlyTables;
  store: ReadOnlyStore;
  claim: Claim;
}

export interface Known {
  /** Set once the inspector has run with success. It may have left no report on this output. */
  inspection?: { report: OutputReport | undefined };
  /** For an empty output that has no schema of its own. */
  shape?: TableShape;
}

export interface Examination {
  needsInspection: boolean;
  /** Left out if even the number of rows has to wait for the inspection. */
  found?: Omit<Observations, 'previousRows'> & { manifest: Manifest; files: number; bytes: number };
}

/** An output that is fit in itself, or one that is still to be written. */
export interface Candidate {
  attemptId: string;
  output: AttemptOutput;
  /** Left out before the job has run. The output's contract then stands for it, as far as it goes. */
  shape?: TableShape;
}

/** A slice, with the schema that its table has beside it. */
export interface SliceState {
  slice: Slice;
  schema: TableSchema;
}

export type MoveStamp = Pick<Move, 'id' | 'sequence' | 'at'>;

export interface Publication {
  jobId: string;
  attempt: Attempt;
  output: AttemptOutput;
  manifest: Manifest;
  stamp: MoveStamp;
}

export type Placement =
  | { kind: 'move'; intent: Intent }
  /** It was published, and the slice has moved on since. */
  | { kind: 'past' }
  /** Readers keep what they have (P4). `by` is its run time, if it wins for being newer. */
  | { kind: 'superseded'; message: string; by?: Instant };

export interface Rollback {
  /** Which of the slice's partitions it is about. */
  within: (values: readonly string[]) => boolean;
  /** An attempt's id. Without it, what readers saw before comes back. */
  to?: string;
  /** No attempt up to this id may undo it (P4). */
  barredThrough: string;
  requestedBy: string;
  stamp: MoveStamp;
}

export interface MoveSight {
  /** The record as it is, with the move pending. */
  before: TableRecord;
  /** As it will be. */
  slice: Slice;
  move: Move;
}

export interface DriftSearch {
  live: LiveTable | undefined;
  /** The key from which it checks one turn's worth of partitions. Left out, it checks them all. */
  from?: string;
  /** What these have touched needs no check. */
  justMade: readonly Move[];
}

export interface Drift<Write> {
  repairs: { step: TableStep; write: Write }[];
  /** A partition has had a move that the ledger has not, so nothing is to be repaired from that. */
  isBehind: boolean;
  /** What it cannot put back, since the data is gone. */
  lost: Placed[];
  /** Where the table's next turn begins, unless this one has reached its end. */
  next?: string;
  /** What the search has cost. */
  calls: number;
}

export interface MarkSearch {
  root: string;
  /** How many keys the run fixes, where the locations cannot tell. */
  fixedKeys: number;
  /** Picks the pointers that are worth knowing in full. */
  isMissed: (pointer: Placed) => boolean;
}

export interface Marked {
  shape: TableShape;
  fixedKeys: number;
  missed: Placed[];
  /** The keys of all the partitions that there are. */
  present: Set<string>;
  /** Whether any of them is someone else's. */
  hasForeign: boolean;
}

export interface Shown {
  attemptId: string;
  partitions: string[][];
}

/** What one attempt wrote to one table, published or not. */
export interface StagedData {
  attemptId: string;
  location: string;
}
