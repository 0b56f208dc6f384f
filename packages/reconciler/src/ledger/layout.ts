import { createHash } from 'node:crypto';
import type { TableName } from '@runyard/catalog';
import { type Instant, instantAt } from '@runyard/core';
import type { Ending, Move, Skip } from './documents/index.ts';

/** What the name of a closed attempt's document says, so that a listing answers most questions. */
export interface AttemptEntry {
  id: string;
  runTime: Instant;
  outcome: Ending['outcome'];
  location: string;
}

const ATTEMPT_NAME =
  /\/(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)\/([^/.]+)\.(published|superseded|cancelled|failed)\.json$/;

/** Where each document lies below an environment's `state`. */
export class Layout {
  readonly lease: string;
  /** All that a pass has to read. */
  readonly open: string;
  readonly deployment: string;
  readonly policies: string;
  readonly definitions: string;
  readonly alerts: string;
  readonly stale: string;
  readonly manifests: string;
  private readonly ledger: string;
  private readonly state: string;

  constructor(state: string) {
    this.state = state;
    this.ledger = `${state}ledger/`;
    this.lease = `${this.ledger}lease.json`;
    this.open = `${this.ledger}open/`;
    this.deployment = `${this.open}deployment.json`;
    this.policies = `${this.open}policies.json`;
    this.definitions = `${this.ledger}definitions.json`;
    this.alerts = `${this.open}alerts.json`;
    this.stale = `${this.open}stale.json`;
    this.manifests = `${this.ledger}manifests/`;
  }

  record(kind: 'jobs' | 'applications' | 'tables', id: string): string {
    return `${this.open}${kind}/${segment(id)}.json`;
  }

  pages(table: TableName): string {
    return `${this.ledger}pages/${table}/`;
  }

  page(table: TableName, id: string): string {
    return `${this.pages(table)}${id}.json.gz`;
  }

  /** Where format 1 kept a table's slices. */
  slices(table: TableName): string {
    return `${this.ledger}slices/${table}/`;
  }

  slice(table: TableName, name: string): string {
    return `${this.slices(table)}${segment(name)}.json`;
  }

  manifest(attemptId: string, output: string): string {
    return `${this.manifests}${attemptId}/${segment(output)}.json`;
  }

  attempts(jobId: string, runTime?: Instant): string {
    return `${this.ledger}history/attempts/${segment(jobId)}/${runTime === undefined ? '' : `${compact(runTime)}/`}`;
  }

  attempt(jobId: string, { id, runTime, outcome }: Omit<AttemptEntry, 'location'>): string {
    return `${this.attempts(jobId, runTime)}${id}.${outcome}.json`;
  }

  skips(jobId: string): string {
    return `${this.ledger}history/skips/${segment(jobId)}/`;
  }

  skip(jobId: string, { from, through }: Skip): string {
    return `${this.skips(jobId)}${compact(from)}_${compact(through)}.json`;
  }

  moves(table: TableName, slice?: string): string {
    return `${this.ledger}history/moves/${table}/${slice === undefined ? '' : `${segment(slice)}/`}`;
  }

  move({ table, slice, id }: Pick<Move, 'table' | 'slice' | 'id'>): string {
    return `${this.moves(table, slice)}${id}.json`;
  }

  /** One empty document for each attempt whose files `gc` has deleted. */
  collected(jobId: string): string {
    return `${this.ledger}history/collected/${segment(jobId)}/`;
  }

  /** A copy of a folder's documents. It lies outside the ledger, since it may be deleted at any time. */
  cache(folder: string): string {
    return `${this.state}cache/${folder.slice(this.ledger.length, -1)}.gz`;
  }

  /** A copy of a job's latest attempts and skips, which may be deleted at any time too. */
  recent(jobId: string): string {
    return `${this.state}cache/recent/${segment(jobId)}.gz`;
  }

  /** Below `logs/`, the one part of the state that a job's role may write. */
  inspectionReport(attemptId: string): string {
    return `${this.state}logs/inspections/${attemptId}.json`;
  }
}

export function attemptEntry(location: string): AttemptEntry | undefined {
  const [, hour, minute, second, id, outcome] = ATTEMPT_NAME.exec(location) ?? [];
  if (id === undefined) return undefined;
  const runTime = instantAt(Date.parse([hour, minute, second].join(':')));
  return { id, runTime, outcome: outcome as Ending['outcome'], location };
}

/** Any text as a file name that is short, readable, and unique even where letter case is folded. */
function segment(text: string): string {
  if (/^[a-z0-9][a-z0-9_.=-]{0,99}$/.test(text)) return text;
  const digest = createHash('sha256').update(text).digest('hex').slice(0, 16);
  return `${text.replace(/[^\w=-]/g, '_').slice(0, 80) || 'all'}~${digest}`;
}

function compact(instant: Instant): string {
  return instant.replaceAll(':', '');
}
