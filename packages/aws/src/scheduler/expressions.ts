import { neverFires, parseCron } from '@runyard/core';

// Scheduler numbers the days from Sunday as 1, and Unix from Sunday as 0. Names mean the same in both.
const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];

/**
 * The EventBridge Scheduler expressions that together fire when a Unix cron line does. They follow from its firing
 * times alone, so two spellings of one schedule give the same text.
 */
export function scheduleExpressions(unixCron: string): string[] {
  const parsed = parseCron(unixCron);
  if (!parsed.ok) throw new Error(`"${unixCron}" passed validation, yet ${parsed.problem}`);
  const { minutes, hours, daysOfMonth, months, daysOfWeek } = parsed.cron;
  const expression = (dayOfMonth: string, dayOfWeek: string): string =>
    `cron(${field(minutes, 0, 59)} ${field(hours, 0, 23)} ${dayOfMonth} ${field(months, 1, 12)} ${dayOfWeek} *)`;

  const isDaily = (!daysOfMonth && !daysOfWeek) || daysOfMonth?.length === 31 || daysOfWeek?.length === 7;
  if (isDaily) return [expression('*', '?')];
  // Unix fires when either day field matches. Scheduler takes only one of them at a time.
  const byDate = daysOfMonth && !neverFires({ minutes, hours, months, daysOfMonth });
  return [
    ...(byDate ? [expression(field(daysOfMonth, 1, 31), '?')] : []),
    ...(daysOfWeek
      ? [
          expression(
            '?',
            ranges(daysOfWeek, (day) => WEEKDAYS[day] ?? ''),
          ),
        ]
      : []),
  ];
}

function field(values: number[], least: number, most: number): string {
  if (values.length === most - least + 1) return '*';
  const [first = 0, second = 0] = values;
  const step = second - first;
  const isStepped = step > 1 && values.length > 2 && values.every((value, index) => value === first + index * step);
  return isStepped && first + values.length * step > most ? `${first}/${step}` : ranges(values, String);
}

function ranges(values: number[], spell: (value: number) => string): string {
  const firsts = values.filter((value) => !values.includes(value - 1));
  const lasts = values.filter((value) => !values.includes(value + 1));
  return firsts
    .map((first, index) => (first === lasts[index] ? spell(first) : `${spell(first)}-${spell(lasts[index] ?? first)}`))
    .join(',');
}
