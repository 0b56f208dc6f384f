import type { Rule } from '@runyard/catalog';
import { neverFires as hasNoFiring, parseCron } from '@runyard/core';

export const neverFires: Rule = {
  name: 'never-fires',
  severity: 'error',
  description: 'The schedule names only dates that no year has.',
  failing: { job: 'schedule: "0 0 30 2 *"' },
  passing: { job: 'schedule: "0 0 29 2 *"' },
  written(definition, { report }) {
    if (definition.kind !== 'Job' || !definition.schedule) return;
    const parsed = parseCron(definition.schedule.cron);
    if (parsed.ok && hasNoFiring(parsed.cron)) {
      const message =
        'this schedule never fires: its months have no such day. To run a job only by hand, leave the schedule out.';
      report(['schedule', 'cron'], message);
    }
  },
};
