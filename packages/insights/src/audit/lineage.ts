import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { changeSince, type InputChange, type Pin, type Slice } from '@runyard/reconciler';
import type { LedgerSnapshot } from '../ledger-snapshot.ts';
import { findAttempt } from '../subjects/attempt.ts';
import { allJobs } from '../subjects/job.ts';
import { type AttemptFacts, factsOf } from './attempt-facts.ts';
import { type CommitFacts, commitIdOf, type GitFacts } from './git-facts.ts';
import { publicationOf } from './publication.ts';

/** How one attempt's data in one table came to be. */
export interface Provenance extends Omit<AttemptFacts, 'pins'> {
  table: TableName;
  slice: string;
  location?: string;
  publishedAt: Instant;
  /** Whether `gc` has deleted its files. */
  collected: boolean;
  /** The commit that was deployed when it ran. */
  commitFacts?: CommitFacts;
  /** The last commit up to that one to change this job. */
  lastChange?: CommitFacts;
  /** `change` is set where the input is no longer what was read, other than by the passing of time. */
  inputs: (Pin & { change?: InputChange })[];
}

type Data = Pick<Pin, 'table' | 'slice' | 'attemptId'>;

/** Spans of run times multiply from one job to the next. */
const MOST_TRACED = 200;

/** Follows pinned inputs upstream, the nearest first. Each attempt comes once, however many read it. */
export async function traceLineage(
  snapshot: LedgerSnapshot,
  roots: Data[],
  git: GitFacts | undefined,
): Promise<{ lineage: Provenance[]; notes: string[] }> {
  const { catalog, ledger, open } = snapshot;
  const subjects = new Map(allJobs(snapshot).map((subject) => [subject.record?.id, subject]));
  const sliceOf = async ({ table: name, slice }: Data, also: string[] = []): Promise<Slice | undefined> =>
    (await ledger.slices(open.tables.get(name) ?? { name, pages: [] })).one(slice, { also });
  const lineage: Provenance[] = [];
  const notes: string[] = [];
  // A map's iterator also visits what is added on the way.
  const queue = new Map(roots.map((data) => [`${data.table} ${data.attemptId}`, data]));
  for (const data of queue.values()) {
    if (lineage.length >= Math.max(MOST_TRACED, roots.length)) {
      notes.push(`The lineage stops at ${lineage.length} attempts. Ask about an upstream table to go on from there.`);
      break;
    }
    const { table, slice, attemptId } = data;
    const own = await sliceOf(data, [attemptId]);
    const publication = await publicationOf(snapshot, data, attemptId, own);
    const attempt =
      publication && (await findAttempt(snapshot, publication.jobId, { id: attemptId, runTime: publication.runTime }));
    if (!attempt) {
      const marks = own?.versions.find((each) => each.attemptId === attemptId && each.recoveredBy !== undefined);
      const known = marks ? ` Its marks name the commit ${marks.commit} and the run time ${marks.runTime}.` : '';
      const rows = marks?.rows === 0 ? ' They may not say how many rows it has.' : '';
      notes.push(`The ledger has no record of the attempt ${attemptId}, which wrote ${table}.${known}${rows}`);
      continue;
    }
    const { pins, checks, ...facts } = factsOf(catalog.environment, attempt);
    const output = attempt.outputs.find((each) => each.table === table);
    const commit = commitIdOf(attempt.commit);
    const subject = subjects.get(publication.jobId);
    const commitFacts = commit === undefined ? undefined : git?.commit(commit);
    const inputs = await Promise.all(
      pins.map(async (pin) => {
        const current = await sliceOf(pin, [pin.attemptId]);
        return { ...pin, change: current && changeSince(pin, attempt, current) };
      }),
    );
    lineage.push({
      table,
      slice,
      location: output?.location,
      publishedAt: publication.publishedAt,
      collected: publication.isCollected,
      ...facts,
      checks: checks.filter((check) => check.output === output?.name),
      commitFacts,
      lastChange: subject && commitFacts && (await git?.changesTo(subject, { limit: 1, upTo: commitFacts.id }))?.[0],
      inputs,
    });
    for (const pin of pins) queue.set(`${pin.table} ${pin.attemptId}`, pin);
  }
  return { lineage, notes };
}
