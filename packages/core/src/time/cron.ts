import { counted } from '../counting.ts';

/** The values that each field allows, in rising order. */
export interface Cron {
  minutes: number[];
  hours: number[];
  /** Left out for `*`. Where both day fields are set, a day need match only one of them. */
  daysOfMonth?: number[];
  months: number[];
  /** Sunday is 0. Left out for `*`. */
  daysOfWeek?: number[];
}

export type ParsedCron = { ok: true; cron: Cron } | { ok: false; problem: string };

interface Field {
  label: string;
  min: number;
  max: number;
  names?: string[];
}

const MINUTE: Field = { label: 'minute', min: 0, max: 59 };
const HOUR: Field = { label: 'hour', min: 0, max: 23 };
const DAY_OF_MONTH: Field = { label: 'day of the month', min: 1, max: 31 };
const MONTH: Field = {
  label: 'month',
  min: 1,
  max: 12,
  names: ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'],
};
const DAY_OF_WEEK: Field = {
  label: 'day of the week',
  min: 0,
  max: 7,
  names: ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'],
};

const MACROS: Record<string, string> = {
  '@hourly': '0 * * * *',
  '@daily': '0 0 * * *',
  '@midnight': '0 0 * * *',
  '@weekly': '0 0 * * 0',
  '@monthly': '0 0 1 * *',
  '@yearly': '0 0 1 1 *',
  '@annually': '0 0 1 1 *',
};

const FIVE_FIELDS = 'five Unix fields (minute, hour, day of the month, month, day of the week), such as "30 2 * * *"';
const LONGEST_MONTHS = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

class CronProblem extends Error {}

const parsed = new Map<string, ParsedCron>();

/** Reads five Unix fields or a macro. Other dialects are refused by name, since they read the same text otherwise. */
export function parseCron(text: string): ParsedCron {
  let result = parsed.get(text);
  if (!result) {
    try {
      result = { ok: true, cron: readCron(text.trim()) };
    } catch (error) {
      if (!(error instanceof CronProblem)) throw error;
      result = { ok: false, problem: error.message };
    }
    parsed.set(text, result);
  }
  return result;
}

/** Whether it names only dates that no year has, such as 30 February. */
export function neverFires({ daysOfMonth, daysOfWeek, months }: Cron): boolean {
  if (!daysOfMonth || daysOfWeek) return false;
  return months.every((month) => daysOfMonth.every((day) => day > (LONGEST_MONTHS[month - 1] ?? 0)));
}

function readCron(text: string): Cron {
  if (text.startsWith('@')) {
    const fields = MACROS[text.toLowerCase()];
    if (!fields) throw new CronProblem(`"${text}" is not one of ${Object.keys(MACROS).join(', ')}`);
    return readCron(fields);
  }
  if (/^(cron|rate|at)\s*\(/i.test(text)) throw new CronProblem(`this is EventBridge's form: write ${FIVE_FIELDS}`);
  if (/^(CRON_)?TZ=/.test(text)) throw new CronProblem('the time zone goes in "timezone", beside "cron"');

  const fields = text === '' ? [] : text.split(/\s+/);
  if (fields.length !== 5) {
    const dialect = fields.length === 6 || fields.length === 7 ? ', as Quartz and EventBridge do' : '';
    throw new CronProblem(`it has ${counted(fields.length, 'field')}${dialect}: write ${FIVE_FIELDS}`);
  }
  const [minute = '', hour = '', dayOfMonth = '', month = '', dayOfWeek = ''] = fields;
  return {
    minutes: readField(minute, MINUTE),
    hours: readField(hour, HOUR),
    ...(isStar(dayOfMonth) ? {} : { daysOfMonth: readField(dayOfMonth, DAY_OF_MONTH) }),
    months: readField(month, MONTH),
    ...(isStar(dayOfWeek) ? {} : { daysOfWeek: sortedSet(readField(dayOfWeek, DAY_OF_WEEK).map((day) => day % 7)) }),
  };
}

function isStar(text: string): boolean {
  return text === '*' || text === '*/1';
}

function readField(text: string, field: Field): number[] {
  return sortedSet(text.split(',').flatMap((item) => readItem(item, field)));
}

function readItem(item: string, field: Field): number[] {
  if (item === '?') throw new CronProblem(`"?" belongs to Quartz and EventBridge: write "*" for the ${field.label}`);
  if (/^(\d*L|LW|L-\d+|\d+W|\w+#\d|H(\(.*\))?(\/\d+)?)$/i.test(item)) {
    throw new CronProblem(`"${item}" belongs to another dialect: Unix cron has no L, W, # or H`);
  }
  const match = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(item);
  if (!match) throw new CronProblem(`"${item}" is not a value, a range or a step for the ${field.label}`);

  const [, first, last, stepText] = match;
  const step = Number(stepText ?? 1);
  if (step < 1 || step > field.max + 1) {
    throw new CronProblem(`the step in "${item}" must be from 1 to ${field.max + 1}: it counts within one field`);
  }
  const from = first === undefined ? field.min : readValue(first, field);
  const openEnded = first === undefined || stepText !== undefined;
  // The week ends on Saturday, although 7 may be written for Sunday.
  const end = field === DAY_OF_WEEK ? Math.max(from, 6) : field.max;
  let to = last === undefined ? (openEnded ? end : from) : readValue(last, field);
  if (field === DAY_OF_WEEK && to === 0 && from > 0) to = 7;
  if (from > to) {
    throw new CronProblem(`the range "${item}" runs backwards: write it as two, with a comma between them`);
  }
  return Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, index) => from + index * step);
}

function readValue(text: string, { label, min, max, names }: Field): number {
  const named = names?.indexOf(text.toLowerCase()) ?? -1;
  if (named >= 0) return min + named;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  const byName = names ? ` or ${names[0]} to ${names.at(-1)}` : '';
  throw new CronProblem(`the ${label} is "${text}", but must be ${min} to ${max}${byName}`);
}

function sortedSet(values: number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}
