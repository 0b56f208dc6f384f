import type { Rule } from '@runyard/catalog';
import { parseCron } from '@runyard/core';

export const invalidCron: Rule = {
  name: 'invalid-cron',
  severity: 'error',
  description:
    'The schedule is not five Unix cron fields or a macro such as `@daily`. Quartz, Jenkins and EventBridge have ' +
    'dialects of their own.',
  failing: { job: 'schedule: "0 30 2 * * ?"' },
  passing: { job: 'schedule: "30 2 * * *"' },
  written(definition, { report }) {
    if (definition.kind !== 'Job' || !definition.schedule) return;
    const parsed = parseCron(definition.schedule.cron);
    if (!parsed.ok) report(['schedule', 'cron'], `this schedule cannot be read: ${parsed.problem}.`);
  },
};
