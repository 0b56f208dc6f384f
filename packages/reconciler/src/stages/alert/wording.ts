import { counted, formatDuration } from '@runyard/core';
import { countRunTimes } from '../../jobs/run-times.ts';
import type { JobHealth, TroubleFacts } from '../../jobs/troubles.ts';

const MOST_NAMED = 20;

/** A line for each thing to know. The failure's own words come last, since a target may cut a long message short. */
export function describeTrouble(health: JobHealth, { count, from, through, exception, holdsUp }: TroubleFacts): string {
  const { job, record, holds, failed } = health;
  const pending = [...health.pending.values()].sort((a, b) => a.runTime.localeCompare(b.runTime));
  const waiting = pending.find(({ missed, reason }) => missed && reason !== 'it failed');
  const obstacle = health.hasOwnTrouble ? undefined : pending.find(({ stuck }) => stuck);
  const failure = record.failures.at(-1);
  const failures = countRunTimes(failed);
  const idle = health.holdsUp
    .filter((other) => other.job.outputs.length === 0)
    .map((other) => `the job ${other.job.name}`);
  const late = waiting?.late ? `${formatDuration(job.deadlineMs ?? 0)} after its run time` : 'yet';
  const range = from === through ? from : `${from ?? ''} to ${through ?? ''}`;
  return [
    ...holds.map(
      ({ table, runTime }) =>
        `${table} is held: it has the data of the future run time ${runTime}, which no earlier one can replace.`,
    ),
    count > 0 &&
      `No data for ${counted(count, 'run time')}${failures > 0 && failures < count ? `, of which ${failures} failed` : ''}: ${range ?? ''}.`,
    exception && `Root exception: ${exception}`,
    count > 0 && job.outputs.length > 0 && `It writes ${named(job.outputs.map(({ table }) => table))}.`,
    health.holdsUp.length > 0 && `It holds up ${named([...holdsUp, ...idle])}.`,
    waiting && `${waiting.runTime} is not published ${late}: ${waiting.reason}.`,
    obstacle && `${obstacle.runTime} waits: ${obstacle.reason}.`,
    failure && 'message' in failure.ending && `${failure.runTime}: ${failure.ending.message}`,
  ]
    .filter(Boolean)
    .join('\n');
}

function named(names: readonly string[]): string {
  return (
    names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '')
  );
}
