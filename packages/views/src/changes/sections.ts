// The words of a plan, apart from how a terminal or Markdown sets them.
import { counted, minuteOf } from '@runyard/core';
import { formatDollars } from '@runyard/emr';
import type {
  ApplicationDiff,
  EnvironmentChanges,
  FieldChange,
  JobDiff,
  StartedRuns,
  TableDiff,
} from '@runyard/review';
import { oneLine } from '../terminal/text.ts';
import { dollarsChange } from './review.ts';

export interface ReviewSection {
  title: string;
  /** It stands out, and is the last to go when a plan is shortened. */
  isUrgent: boolean;
  items: Item[];
}

/** Each text is one line, with nothing in it that a terminal would obey. */
export interface Item {
  sign: '-' | '!' | '+' | '~' | '>' | ' ';
  head: string;
  details: string[];
}

const SIGN = { add: '+', change: '~', remove: '-' } as const;
const UPDATE = {
  live: 'updated live',
  drain: 'drained, stopped and updated',
  replace: 'drained and replaced',
} as const;
const CODE = { add: 'is new', change: 'changes', remove: 'is no longer shipped' } as const;
/** A longer change gets a line for each side. */
const ONE_LINE = 100;

/** What is removed or breaks comes first. */
export function sectionsOf(changes: EnvironmentChanges): ReviewSection[] {
  const { applications, jobs, tables, settings, cost } = changes;
  const stays = ({ action }: { action: string }): boolean => action !== 'remove';
  const breaks = (table: TableDiff): boolean => table.changes.some(({ breaking }) => breaking);
  const isReplaced = ({ update }: ApplicationDiff): boolean => update === 'replace';
  const urgent = {
    Removed: removalsOf(changes),
    Replaced: applications.filter(isReplaced).map(applicationItem),
    'Breaking schema changes': tables.filter(breaks).map(tableItem),
    Warnings: changes.warnings.map((warning) => item('!', warning)),
  };
  const ordinary = {
    Settings: settings.flatMap(fieldLines).map((line) => item('~', line)),
    Applications: applications.filter((each) => stays(each) && !isReplaced(each)).map(applicationItem),
    Jobs: jobs.filter(stays).map(jobItem),
    Tables: tables.filter((table) => stays(table) && !breaks(table)).map(tableItem),
    'Runs that the merge starts': changes.runs.map(runsItem),
    'Downstream of a change': changes.downstream.map((job) => item(' ', job)),
    'Estimated cost': cost
      ? [
          item(' ', `ceiling, an hour: ${dollarsChange(cost.before.ceilingPerHour, cost.after.ceilingPerHour)}`),
          item(' ', `idle, a month: ${dollarsChange(cost.before.idlePerMonth, cost.after.idlePerMonth)}`),
        ]
      : [],
  };
  return [
    ...Object.entries(urgent).map(([title, items]) => ({ title, items, isUrgent: true })),
    ...Object.entries(ordinary).map(([title, items]) => ({ title, items, isUrgent: false })),
  ].filter(({ items }) => items.length > 0);
}

function removalsOf({ action, environment, applications, jobs, tables }: EnvironmentChanges): Item[] {
  if (action === 'remove')
    return [item('-', `environment ${environment}: all that it has on AWS stays, and nothing looks after it`)];
  const isRemoved = (each: { action: string }): boolean => each.action === 'remove';
  return [
    ...applications.filter(isRemoved).map(({ name }) => item('-', `application ${name}: deleted by the next --prune`)),
    ...jobs
      .filter(isRemoved)
      .map(({ name, recentCost }) => item('-', `job ${name}: no longer runs`, recentCostLines(recentCost))),
    ...tables.filter(isRemoved).map(({ name }) => item('-', `table ${name}: no longer written; it keeps its data`)),
  ];
}

function applicationItem({ name, action, renamedFrom, update, fields, jobs }: ApplicationDiff): Item {
  const notes = [renamedFrom && `renamed from ${renamedFrom}`, update && UPDATE[update]].filter(Boolean).join(', ');
  const head = `${name}${notes && `: ${notes}`} (${counted(jobs, 'job')})`;
  const details = fields.flatMap((field) =>
    action === 'add' ? [valueLine(field)] : fieldLines({ ...field, path: `${field.path} (${field.update})` }),
  );
  return item(update === 'replace' ? '!' : SIGN[action], head, details);
}

function jobItem({ name, action, renamedFrom, fields, code, schedule, ceilingPerHour, recentCost }: JobDiff): Item {
  const details = action === 'add' ? fields.map(valueLine) : fields.flatMap(fieldLines);
  if (code.length > 0) {
    details.push(
      `code: ${code.map((each) => (action === 'add' ? each.file : `${each.file} ${CODE[each.action]}`)).join(', ')}`,
    );
  }
  if (schedule) {
    details.push(`runs ${schedule.words} (${schedule.timezone})`);
    details.push(`next: ${schedule.next.map((time) => minuteOf(time, schedule.timezone)).join(', ')}`);
  }
  if (ceilingPerHour)
    details.push(`ceiling of a run, an hour: ${dollarsChange(ceilingPerHour.before, ceilingPerHour.after)}`);
  details.push(...recentCostLines(recentCost));
  return item(SIGN[action], renamedFrom ? `${name}: renamed from ${renamedFrom}, with its history` : name, details);
}

function recentCostLines(cost: JobDiff['recentCost']): string[] {
  if (!cost) return [];
  return [
    `the last ${cost.days} days: about ${formatDollars(cost.estimatedDollars)} in ${counted(cost.attempts, 'attempt')}`,
  ];
}

function tableItem({ name, action, job, changes, refusal }: TableDiff): Item {
  const details = changes.map(({ description, breaking }) => (breaking ? `BREAKING: ${description}` : description));
  if (refusal) details.push('its next publication will be refused', `fix: ${refusal}`);
  return item(changes.some(({ breaking }) => breaking) ? '!' : SIGN[action], `${name} (written by ${job})`, details);
}

function runsItem({ job, reason, count, atLeast, from, timezone }: StartedRuns): Item {
  const amount = count === undefined ? '' : `: ${atLeast ? 'over ' : ''}${counted(count, 'run')}`;
  const when = from === undefined ? '' : `, ${count === 1 ? 'for' : 'from'} ${minuteOf(from, timezone)} ${timezone}`;
  return item('>', `${job}${amount}${when} (${reason})`);
}

function fieldLines({ path, from, to }: FieldChange): string[] {
  const [old, now] = [from, to].map((value) => (value === undefined ? '(not set)' : value === '' ? '""' : value));
  const line = `${path}: ${old} → ${now}`;
  return line.length <= ONE_LINE ? [line] : [`${path} was ${old}`, `${path} is  ${now}`];
}

function valueLine({ path, to }: FieldChange): string {
  return `${path}: ${to}`;
}

function item(sign: Item['sign'], head: string, details: string[] = []): Item {
  return { sign, head: oneLine(head), details: details.map(oneLine) };
}
