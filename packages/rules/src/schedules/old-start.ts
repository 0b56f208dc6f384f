import type { Rule } from '@runyard/catalog';
import { addMs, DAY_MS, firings, msBetween } from '@runyard/core';

const MANY_RUNS = 365;
const RECENT_MS = 30 * DAY_MS;

export const oldStart: Rule = {
  name: 'old-start',
  severity: 'warning',
  description:
    '`start` lies so far back that a first reconcile would start more than 365 runs. Once a job has caught up it ' +
    'needs no `start`.',
  failing: { job: 'schedule: { cron: "@daily", start: 2020-01-01, catchUp: all }' },
  passing: { job: 'schedule: { cron: "@daily", start: 2020-01-01, catchUp: latest }' },
  job({ schedule, trigger }, { now, report }) {
    if (trigger !== 'schedule' || schedule?.start === undefined || schedule.catchUp !== 'all') return;
    if (msBetween(schedule.start, now) < RECENT_MS) return;
    if (firings(schedule, addMs(schedule.start, -1), now, MANY_RUNS + 1).length <= MANY_RUNS) return;
    report(
      ['schedule', 'start'],
      `more than ${MANY_RUNS} run times lie between this and now, and a new environment runs them all. ` +
        'Move or remove "start", and use "runyard backfill" for history.',
    );
  },
};
