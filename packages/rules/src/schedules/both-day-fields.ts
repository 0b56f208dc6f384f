import type { Rule } from '@runyard/catalog';
import { addMs, DAY_MS, firings, minuteOf, parseCron } from '@runyard/core';

export const bothDayFields: Rule = {
  name: 'both-day-fields',
  severity: 'warning',
  description:
    'A schedule sets both the day of the month and the day of the week. Cron fires when either matches, not when ' +
    'both do.',
  failing: { job: 'schedule: "0 0 15-21 3 5"' },
  passing: { job: 'schedule: "0 0 * 3 5"' },
  job({ schedule }, { written, now, report }) {
    if (!schedule || !written.schedule) return;
    const parsed = parseCron(schedule.cron);
    if (!parsed.ok || !parsed.cron.daysOfMonth || !parsed.cron.daysOfWeek) return;
    const next = firings(schedule, now, addMs(now, 3 * 366 * DAY_MS), 3);
    const times = next.map((time) => minuteOf(time, schedule.timezone));
    report(
      ['schedule', 'cron'],
      `both day fields are set, so this fires on every day that matches either: next at ${times.join(', ')}. ` +
        'Make one of them "*".',
    );
  },
};
