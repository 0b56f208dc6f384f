import type { Rule } from '@runyard/catalog';
import { parseTime, UserError } from '@runyard/core';

export const invalidStart: Rule = {
  name: 'invalid-start',
  severity: 'error',
  description: '`start` is not a date or a time in ISO 8601.',
  failing: { job: 'schedule: { cron: "@daily", start: 01/12/2030 }' },
  passing: { job: 'schedule: { cron: "@daily", start: 2030-12-01 }' },
  written(definition, { report }) {
    const start = definition.kind === 'Job' ? definition.schedule?.start : undefined;
    if (start === undefined) return;
    try {
      parseTime(start, 'UTC');
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      report(['schedule', 'start'], `${error.message} ${error.hint ?? ''}`.trim());
    }
  },
};
