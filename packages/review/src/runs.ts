import { type Job, producersOf } from '@runyard/catalog';
import type { ApplicationDiff, StartedRuns } from './model.ts';
import type { Schedules } from './schedules.ts';

/** A job as the reconciler will meet it. `before` is left out for one that its ledger does not know. */
export interface Deployed {
  before?: Job;
  after: Job;
  isChanged: boolean;
}

type Start = Omit<StartedRuns, 'job' | 'timezone'>;

/** The runs that a merge starts, beyond those that were due anyway. Producers must come before their consumers. */
export function startedRuns(jobs: Deployed[], applications: ApplicationDiff[], schedules: Schedules): StartedRuns[] {
  const stopping = new Set(applications.filter(({ update }) => update && update !== 'live').map(({ name }) => name));
  const started = new Map<string, StartedRuns>();
  for (const deployed of jobs) {
    const { name, timezone, suspend, mode } = deployed.after;
    if (suspend) continue;
    const start = mode === 'streaming' ? streamStart(deployed, stopping) : batchStart(deployed, started, schedules);
    if (start) started.set(name, { job: name, ...start, timezone });
  }
  return [...started.values()];
}

function streamStart({ before, after, isChanged }: Deployed, stopping: Set<string>): Start | undefined {
  if (before?.mode !== 'streaming' || before.suspend) return { count: 1, reason: 'the stream starts' };
  if (isChanged) return { count: 1, reason: 'the stream restarts, since it changes' };
  return stopping.has(after.application) ? { count: 1, reason: 'the stream restarts with its application' } : undefined;
}

function batchStart(
  { before, after, isChanged }: Deployed,
  started: Map<string, StartedRuns>,
  schedules: Schedules,
): Start | undefined {
  const { trigger, schedule } = after;
  if (trigger === 'change' && isChanged) return { count: 1, reason: 'it has "trigger: change"' };
  if (before?.suspend && trigger !== 'manual') {
    const which = trigger === 'schedule' && schedule?.catchUp === 'latest' ? 'the latest run time' : 'every run time';
    return { reason: `it resumes, and runs ${which} that it held; a plan without --base counts them` };
  }
  if (trigger === 'inputs') {
    const { job: producer, count, atLeast, from } = started.get(producersOf(after)[0] ?? '') ?? {};
    return producer === undefined ? undefined : { count, atLeast, from, reason: `it follows ${producer}` };
  }
  // The schedule of a known job counts from its change, so only a new job looks back.
  const due = trigger === 'schedule' && schedule && !before ? schedules.dueAtFirst(schedule) : undefined;
  if (!due) return undefined;
  const isCatchUp = schedule?.start !== undefined && schedule.catchUp === 'all';
  return { ...due, reason: isCatchUp ? 'a new job catches up from its "start"' : 'a new job runs its latest firing' };
}
