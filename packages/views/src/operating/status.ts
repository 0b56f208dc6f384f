import { counted, type Instant, msBetween } from '@runyard/core';
import { JOB_STATES, type JobState, type JobStatus, type Status } from '@runyard/insights';
import { titleOf, type Setting } from '../setting.ts';
import { blocks, columns, indent, wrap } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine, truncate, widthOf } from '../terminal/text.ts';
import { jobNotes, statusAlarms } from './job-notes.ts';
import { roughly } from './words.ts';

const COLOUR: Record<JobState, 'red' | 'yellow' | 'cyan' | 'green' | 'dim'> = {
  damaged: 'red',
  failed: 'red',
  held: 'red',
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
const NARROWEST_NAME = 16;

export function renderStatus(status: Status, setting: Setting & { all?: boolean }, style: Style): string {
  const { colors, width } = style;
  const { at, jobs, lastPassAt } = status;
  const ago = (instant: Instant): string => `${roughly(msBetween(instant, at))} ago`;
  const shown = setting.all ? jobs : jobs.slice(0, MOST_JOBS);

  const facts = columns([
    ['STATE', 'LAST ATTEMPT', 'DATA', 'NEXT'],
    ...shown.map(({ state, last, lastPublished, nextFiring }) => [
      colors[COLOUR[state]](state),
      last ? `${last.outcome} ${ago(last.endedAt)}` : '-',
      lastPublished ? `${roughly(msBetween(lastPublished.runTime, at))} old` : '-',
      nextFiring ? `in ${roughly(msBetween(at, nextFiring))}` : '-',
    ]),
  ]);
  const room = Math.max(NARROWEST_NAME, width - 2 - Math.max(...facts.map(widthOf)));
  const names = ['JOB', ...shown.map(({ name }) => truncate(name, room))];
  const [header = '', ...rows] = columns(names.map((name, index) => [name, facts[index] ?? '']));
  const table = shown.flatMap((job, index) => [rows[index] ?? '', ...indent(details(job, at, setting, style))]);
  const rest = jobs.length - shown.length;

  const alarms = statusAlarms(status);
  const draining = status.draining.map(
    ({ application, since, reason }) => `The application ${application} began to drain ${ago(since)}: ${reason}`,
  );
  const tally = JOB_STATES.map((state) => [state, jobs.filter((job) => job.state === state).length] as const)
    .filter(([, count]) => count > 0)
    .map(([state, count]) => `${count} ${state}`);
  const title = titleOf({ ...setting, commit: status.commit ?? 'uncommitted' });
  const pass = lastPassAt
    ? `The last pass was ${ago(lastPassAt)}.`
    : `There has been no pass yet: \`runyard reconcile --wait${setting.flags}\` makes one.`;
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

function details(job: JobStatus, now: Instant, setting: Setting, { colors, width }: Style): string[] {
  return jobNotes(job, now, setting).flatMap(({ text, command }) => {
    const [first = '', ...others] = wrap(oneLine(text), width - 4);
    const cut = [first, ...(others.length > 0 ? [others.join(' ')] : [])].map((line) => truncate(line, width - 4));
    const suggestion = command === undefined ? [] : [colors.cyan(`runyard ${command}${setting.flags}`)];
    return [...cut.slice(0, 1), ...indent(cut.slice(1)), ...suggestion];
  });
}
