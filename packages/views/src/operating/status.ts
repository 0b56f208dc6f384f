import { msBetween, type Instant } from '@runyard/catalog';
import { JOB_STATES, MOST_DUE, type JobState, type JobStatus, type Status } from '@runyard/insights';
import { runTimeOf, titleOf, type Setting } from '../passes/setting.ts';
import { blocks, columns, indent, wrap } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { counted, oneLine, truncate } from '../terminal/text.ts';
import { dataName, roughly } from './words.ts';

const COLOUR: Record<JobState, 'red' | 'yellow' | 'cyan' | 'green' | 'dim'> = {
  damaged: 'red',
  failed: 'red',
  late: 'red',
  stuck: 'yellow',
  stale: 'yellow',
  warned: 'yellow',
  running: 'cyan',
  waiting: 'cyan',
  due: 'cyan',
  suspended: 'dim',
  cancelled: 'dim',
  ok: 'green',
  new: 'dim',
};

const MOST_JOBS = 30;
/** All columns but the name, at their widest. */
const FIXED_WIDTH = 52;

export function renderStatus(status: Status, setting: Setting & { all?: boolean }, style: Style): string {
  const { colors, width } = style;
  const { at, jobs, lastPassAt } = status;
  const ago = (instant: Instant): string => `${roughly(msBetween(instant, at))} ago`;
  const shown = setting.all ? jobs : jobs.slice(0, MOST_JOBS);

  const [header = '', ...rows] = columns([
    ['JOB', 'STATE', 'LAST ATTEMPT', 'DATA', 'NEXT'],
    ...shown.map(({ name, state, last, lastPublished, nextFiring }) => [
      truncate(name, Math.max(16, width - FIXED_WIDTH)),
      colors[COLOUR[state]](state),
      last ? `${last.outcome} ${ago(last.endedAt)}` : '-',
      lastPublished ? `${roughly(msBetween(lastPublished.runTime, at))} old` : '-',
      nextFiring ? `in ${roughly(msBetween(at, nextFiring))}` : '-',
    ]),
  ]);
  const table = shown.flatMap((job, index) => [rows[index] ?? '', ...indent(details(job, at, setting, style))]);
  const rest = jobs.length - shown.length;

  const alarms = [
    ...(status.passesHaveStopped
      ? ['Passes have stopped while work is due. Check that the reconcile workflow is enabled and green.']
      : []),
    ...status.damage,
  ];
  const draining = status.draining.map(
    ({ application, since, reason }) => `The application ${application} began to drain ${ago(since)}: ${reason}`,
  );
  const tally = JOB_STATES.map((state) => [state, jobs.filter((job) => job.state === state).length] as const)
    .filter(([, count]) => count > 0)
    .map(([state, count]) => `${count} ${state}`);
  const title = titleOf({ ...setting, commit: status.commit ?? 'uncommitted' });
  const pass = lastPassAt
    ? `The last pass was ${ago(lastPassAt)}.`
    : `There has been no pass yet: "runyard reconcile --wait${setting.flags}" makes one.`;
  return blocks(
    [...alarms.flatMap((text) => wrap(text, width).map(colors.red)), ...draining.flatMap((text) => wrap(text, width))],
    jobs.length === 0
      ? []
      : [
          colors.dim(header),
          ...table,
          ...(rest > 0 ? [colors.dim(`and ${counted(rest, 'more job')}; --all lists them`)] : []),
        ],
    [...wrap(`${title}: ${tally.join(', ') || 'no jobs'}.`, width).map(colors.bold), ...wrap(pass, width)],
  );
}

/** One line for each kind of thing that is going on: its oldest or latest case, and how many more there are. */
function details(job: JobStatus, now: Instant, setting: Setting, { colors, width }: Style): string[] {
  const { name, failures, late, stale, running, waiting, due, backfilling, lastPublished } = job;
  const lines: string[] = [];
  const say = (text: string): void => {
    const [first = '', ...others] = wrap(oneLine(text), width - 4);
    const cut = [first, ...(others.length > 0 ? [others.join(' ')] : [])].map((line) => truncate(line, width - 4));
    lines.push(...cut.slice(0, 1), ...indent(cut.slice(1)));
  };
  const about = <Case extends { runTime: Instant }>(
    cases: Case[],
    which: 0 | -1,
    tell: (each: Case) => string,
  ): Case | undefined => {
    const one = cases.at(which);
    const more = cases.length > 1 ? ` (and ${cases.length - 1} more)` : '';
    if (one) say(`${runTimeOf(setting, name, one.runTime)}${more} ${tell(one)}`);
    return one;
  };
  const suggest = (command: string): void => void lines.push(colors.cyan(`runyard ${command}${setting.flags}`));

  if (job.removed) say('It is no longer in the catalog.');
  if (about(failures, -1, ({ outcome, message = '' }) => `${outcome}: ${message}`)) suggest(`diagnose ${name}`);
  about(late, 0, ({ why }) => `is past its deadline: ${why}`);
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
    waiting.toSorted((a, b) => Number(b.stuck) - Number(a.stuck)),
    0,
    ({ reason, notBefore }) => `waits: ${reason}${notBefore ? ` in ${roughly(msBetween(now, notBefore))}` : ''}`,
  );
  if (due) {
    const count = `${due.count >= MOST_DUE ? 'At least ' : ''}${counted(due.count, 'run time')}`;
    say(`${count} ${job.state === 'suspended' ? 'held' : 'due'} since ${runTimeOf(setting, name, due.oldest)}`);
  }
  if (backfilling > 0) say(`${counted(backfilling, 'run time')} of a backfill to go`);
  return lines;
}
