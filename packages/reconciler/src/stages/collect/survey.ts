// What `gc` looks at before it deletes anything.
import { outputOf, type TableName } from '@runyard/catalog';
import { jobSubject } from '../../events/subjects.ts';
import { openAttempts } from '../../jobs/open-attempt.ts';
import type { ClosedAttempt, JobRecord, Slice, TableRecord } from '../../ledger/documents/index.ts';
import { inParallel } from '../../parallel.ts';
import { eachIsolated, type Failure } from '../../pass/results.ts';
import type { Stage, Take, View } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { TABLE_KINDS } from '../../tables/kinds.ts';
import { References } from '../../tables/references.ts';
import { policySources } from '../deploy/plan-policies.ts';
import { catchUp } from '../moves/catch-up.ts';
import { settle } from '../moves/moves.ts';
import { publishedTable } from '../rollback/target.ts';
import { type Garbage, garbageIn, leftBy } from './plan.ts';
import { jobsOfUnknownRetention } from './undeclared.ts';

export interface Sweep {
  selection: Selection;
  /** Only this table. */
  table?: TableName;
  /** Whatever readers do not see of it goes, and what has to stay is named. */
  isNow: boolean;
}

/** All that retention lets go, before anyone has looked at what refers to it. */
export interface Survey {
  /** By table. */
  slices: Map<TableName, { slice: Slice; garbage: Garbage[] }[]>;
  attempts: { record: JobRecord; attempt: ClosedAttempt; garbage: Garbage[] }[];
  /** The attempts, and recoveries, that each table retains a version of. */
  retained: Map<string, Set<TableName>>;
  failures: Failure[];
}

export function isSwept({ catalog }: View, { selection, table }: Sweep, name: TableName): boolean {
  return (table ?? name) === name && selection.has(outputOf(catalog, name)?.job.name ?? '');
}

/** A ledger that is behind would take the time since a replacement for longer than it is, and its retention for current. */
export const catchUpAll: Stage = async (view, take) => {
  view.ledger.requireAllReadable();
  await inParallel([...view.ledger.records.tables.keys()], (table) => catchUp(view, take, table));
  return [];
};

/** A table that cannot be read stops `gc`: a partial picture would make live data look unused. */
export async function surveyData(view: View, take: Take, sweep: Sweep): Promise<Survey> {
  const { catalog, ledger, ports } = view;
  const deployed = policySources(ledger.records, catalog, ports.repository.commit);
  const terms = { deployed, now: ports.clock.now(), isNow: sweep.isNow };
  const survey: Survey = { slices: new Map(), attempts: [], retained: new Map(), failures: [] };
  const unknown = sweep.isNow ? new Set() : await jobsOfUnknownRetention(view, take);
  const tablesOfJob = new Map<string, Set<TableName>>();
  await inParallel([...ledger.records.tables.keys()], async (table) => {
    const { pending } = ledger.table(table) ?? {};
    const slices = await (await ledger.slicesOf(table)).whole();
    for (const { jobId, attemptId, recoveredBy = attemptId } of slices.flatMap(({ versions }) => versions)) {
      tablesOfJob.set(jobId, (tablesOfJob.get(jobId) ?? new Set()).add(table));
      for (const id of [attemptId, recoveredBy])
        survey.retained.set(id, (survey.retained.get(id) ?? new Set()).add(table));
    }
    // A move that is under way may point at any version of its slice.
    const moving = pending && ('move' in pending ? pending.move.slice : pending.slice);
    const own = isSwept(view, sweep, table)
      ? slices.filter(({ name, versions }) => name !== moving && !versions.some(({ jobId }) => unknown.has(jobId)))
      : [];
    const found = own.map((slice) => ({ slice, garbage: garbageIn(slice, terms) }));
    survey.slices.set(
      table,
      found.filter(({ garbage }) => garbage.length > 0),
    );
  });

  // A table that was rebuilt from its marks has forgotten its earlier versions, which only the history then knows.
  const moves = sweep.isNow && sweep.table !== undefined ? await ledger.moves(sweep.table) : [];
  const writers = new Set(moves.map(({ jobId }) => jobId));
  const records = [...ledger.records.jobs.values()].filter(
    ({ id, name }) => sweep.selection.has(name) && !unknown.has(id),
  );
  survey.failures = await eachIsolated(records, jobSubject, async (record): Promise<never[]> => {
    const collected = await ledger.collected(record.id);
    const tables = tablesOfJob.get(record.id)?.size ?? 0;
    for (const entry of await ledger.attempts(record.id)) {
      const retained = survey.retained.get(entry.id);
      // Spares reading the whole history: with one table, or a version in each, no output of the attempt has lost.
      const isPublishedWhole =
        entry.outcome === 'published' && (tables === 1 || (retained?.size ?? 0) >= (tables || 1));
      if (collected.has(entry.id) || (isPublishedWhole && !writers.has(record.id))) continue;
      const attempt = await ledger.attempt(entry);
      const isVersion = (table: TableName): boolean =>
        (retained?.has(table) ?? false) || (!sweep.isNow && mayBeForgotten(attempt, ledger.table(table)));
      const garbage = leftBy(attempt, isVersion, terms);
      survey.attempts.push({
        record,
        attempt,
        garbage: garbage.filter(({ table }) => (sweep.table ?? table) === table),
      });
    }
    return [];
  });
  return survey;
}

/** Whether readers may have had this attempt's data, though the table's record does not say so. */
function mayBeForgotten({ ending, endedAt }: ClosedAttempt, record: TableRecord | undefined): boolean {
  return ending.outcome === 'published' && (!record || endedAt <= (record.recovered?.at ?? ''));
}

/** Reads all that could refer to the garbage. Any failure stops `gc`. */
export async function referencesTo({ ledger, ports }: View, garbage: readonly Garbage[]): Promise<References> {
  const references = new References(garbage.map(({ location }) => location));
  for (const { attempt } of openAttempts(ledger.records)) {
    const holder = `the open attempt ${attempt.id} of ${attempt.job} holds it`;
    for (const { location } of [...attempt.pins, ...attempt.outputs]) references.add(location, holder);
  }
  // A table whose record is lost still has its readers.
  const tables = new Map(garbage.flatMap(({ table, kind }) => (ledger.table(table) ? [] : [[table, kind] as const])));
  for (const { name, kind } of ledger.records.tables.values()) tables.set(name, kind);
  await inParallel(garbage.length > 0 ? tables : [], async ([name, kind]) => {
    // Someone may have pointed it at an old version by hand, or a move may not have reached it yet.
    for (const location of await TABLE_KINDS[kind].reachable(ports, name))
      references.add(location, `${name} points at it`);
  });
  return references;
}

/** For `--table`. A mistyped name must not pass for a table with nothing to erase. */
export function requireTable(table: TableName): Stage {
  return async (view, take) => {
    const { results } = await settle(view, take, table);
    if (!outputOf(view.catalog, table)) publishedTable(view, table);
    return results;
  };
}
