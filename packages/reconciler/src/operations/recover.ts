import type { Event, Problem } from '../events/events.ts';
import type { Step } from '../events/steps.ts';
import { foresee } from '../pass/foresee.ts';
import { problemsIn } from '../pass/journal.ts';
import { type Context, makePass } from '../pass/pass.ts';
import { selectionOf } from '../selection.ts';
import { noteStaleness } from '../stages/moves/staleness.ts';
import { recoverJobs } from '../stages/recover/jobs.ts';
import { addMissingJobs, findApplications } from '../stages/recover/records.ts';
import { recoverTables } from '../stages/recover/tables.ts';
import { gate, reportDamage } from './gate.ts';

export interface Recovered {
  /** With `dryRun`, what it would do. */
  steps: Step[];
  /** What the marks cannot tell. */
  notes: string[];
  problems: Problem[];
}

const NOT_IN_THE_MARKS =
  'The marks say what readers see and what is running. They do not give back the history, failures, queued runs and ' +
  'backfills that the ledger missed. Data that was published and replaced meanwhile can be neither rolled back to nor collected.';

/** Rebuilds a lost or stale ledger from the marks on tables, partitions and job runs. It changes nothing but the ledger. */
export async function recover(context: Context, { dryRun = false } = {}): Promise<Recovered> {
  const reach = { selection: selectionOf(undefined) };
  const recovering = [recoverTables(reach, { thorough: true, evenIfDamaged: true }), recoverJobs(reach), noteStaleness];
  const admitted = gate('recover', {
    always: [reportDamage, addMissingJobs, findApplications, ...recovering],
  });
  const heard: Event[] = [];
  // The warnings come at the end, as its notes.
  const emit = (event: Event): unknown => (event.kind === 'warning' ? heard.push(event) : context.emit(event));
  const { steps, results, news } = dryRun
    ? await foresee(context, admitted)
    : { ...(await makePass({ ...context, emit }, admitted)), news: heard };
  const notes = news.flatMap((event) => (event.kind === 'warning' ? event.message : []));
  const hasRecovered = steps.some(({ kind }) => kind === 'recover-table' || kind === 'recover-job');
  return { steps, notes: hasRecovered ? [...notes, NOT_IN_THE_MARKS] : notes, problems: problemsIn(results) };
}
