// What there is to say about a job and a catalog, for the terminal and the report alike.
import { counted, type Instant, msBetween } from '@runyard/core';
import { type JobStatus, MOST_DUE, type Status } from '@runyard/insights';
import { runTimeOf, type Setting } from '../setting.ts';
import { dataName, roughly } from './words.ts';

export interface Note {
  text: string;
  /** What to type next, after `runyard`. */
  command?: string;
}

/** One note for each kind of thing that is going on: its oldest or latest case, and how many more there are. */
export function jobNotes(job: JobStatus, now: Instant, setting: Setting): Note[] {
  const {
    name,
    failures,
    failedRunTimes,
    held,
    trouble,
    heldUpBy,
    late,
    stale,
    running,
    waiting,
    due,
    backfilling,
    lastPublished,
  } = job;
  const notes: Note[] = [];
  const say = (text: string): void => void notes.push({ text });
  const about = <Case extends { runTime: Instant }>(
    cases: Case[],
    which: 0 | -1,
    tell: (each: Case) => string,
    count = cases.length,
  ): Case | undefined => {
    const one = cases.at(which);
    const more = count > 1 ? ` (and ${count - 1} more)` : '';
    if (one) say(`${runTimeOf(setting, name, one.runTime)}${more} ${tell(one)}`);
    return one;
  };
  const suggest = (command: string): void => void Object.assign(notes.at(-1) ?? {}, { command });

  if (job.removed) say('It is no longer in the catalog.');
  if (about(failures, -1, ({ outcome, message = '' }) => `${outcome}: ${message}`, failedRunTimes))
    suggest(`diagnose ${name}`);
  else if (failedRunTimes > 0)
    notes.push({ text: `${counted(failedRunTimes, 'earlier run time')} failed`, command: `history ${name}` });
  for (const { table, runTime, command } of held) {
    notes.push({
      text: `${table} is held by the future run time ${runTimeOf(setting, name, runTime)}. This frees it:`,
      command,
    });
  }
  if (trouble?.holdsUp.length)
    say(`It holds up ${counted(trouble.holdsUp.length, 'table')}: ${trouble.holdsUp.join(', ')}`);
  if (heldUpBy !== undefined) say(`It is held up by ${heldUpBy}`);
  about(late, 0, ({ reason }) => `is past its deadline: ${reason}`);
  const first = about(
    stale,
    0,
    ({ input }) => `is stale: ${dataName(input)} ${input.change === 'stale' ? 'is' : 'was'} ${input.change}`,
  );
  if (first && first.input.change !== 'stale') suggest(`run ${name} --at ${runTimeOf(setting, name, first.runTime)}`);
  if (lastPublished?.warnings.length)
    about([lastPublished], 0, ({ warnings }) => `has a warning: ${warnings.join('; ')}`);
  about(
    running,
    0,
    ({ state, since, number }) =>
      `is ${state} after ${roughly(msBetween(since, now))}${number > 1 ? `, try ${number}` : ''}`,
  );
  about(
    waiting.filter(({ runTime }) => runTime !== late[0]?.runTime).sort((a, b) => Number(b.stuck) - Number(a.stuck)),
    0,
    ({ reason, notBefore }) => `waits: ${reason}${notBefore ? ` in ${roughly(msBetween(now, notBefore))}` : ''}`,
  );
  if (due) {
    const count = `${due.count >= MOST_DUE ? 'At least ' : ''}${counted(due.count, 'run time')}`;
    say(`${count} ${job.state === 'suspended' ? 'held' : 'due'} since ${runTimeOf(setting, name, due.oldest)}`);
  }
  if (backfilling > 0) say(`${counted(backfilling, 'run time')} of a backfill to go`);
  return notes;
}

export function statusAlarms({ passesHaveStopped, damage }: Pick<Status, 'passesHaveStopped' | 'damage'>): string[] {
  const stopped = 'Passes have stopped while work is due. Check that the reconcile workflow is enabled and green.';
  return passesHaveStopped ? [stopped, ...damage] : damage;
}
