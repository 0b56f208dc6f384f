import type { Rule } from '@runyard/catalog';
import { type Cron, DAY_MS, offsetMsAt, parseCron } from '@runyard/core';
import { SAMPLE_START } from '../samples.ts';
import { runReferences } from './shortfall.ts';

const IN_A_DATE = ['day', 'month', 'year'];

export const sharedPartition: Rule = {
  name: 'shared-partition',
  severity: 'warning',
  description:
    'Two run times give the same partition, so the later replaces the earlier. That includes the two hours of one ' +
    'name on the night that clocks go back.',
  failing: {
    job: `
schedule: "@hourly"
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }`,
  },
  passing: {
    job: `
schedule: "@hourly"
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}", hour: "\${{ run.hour }}" }`,
  },
  job({ schedule, outputs }, { report }) {
    const parsed = schedule && parseCron(schedule.cron);
    if (!schedule || !parsed?.ok) return;
    for (const { name, partition, replace } of outputs) {
      const fields = new Set<string>(runReferences(partition.map(({ value }) => value)).map(({ field }) => field));
      if (fields.size === 0 || fields.has('time') || replace === 'written') continue;
      const path = ['outputs', name, 'partition'];
      const lacking = unitsThatVary(parsed.cron).find(
        (unit) => !fields.has(unit) && !(fields.has('date') && IN_A_DATE.includes(unit)),
      );
      if (lacking) {
        report(
          path,
          `run times that differ only in their ${lacking} share this partition, and the later replaces the earlier. Add a key with "run.${lacking}".`,
        );
      } else if (parsed.cron.hours.length === 24 && changesClocks(schedule.timezone)) {
        report(
          path,
          `when clocks go back in ${schedule.timezone}, two hours have the same name and share this partition. Use "run.time", or schedule in UTC.`,
        );
      }
    }
  },
};

function unitsThatVary({ minutes, hours, daysOfMonth, daysOfWeek, months }: Cron): string[] {
  return [
    ...(minutes.length > 1 ? ['minute'] : []),
    ...(hours.length > 1 ? ['hour'] : []),
    ...(daysOfWeek || daysOfMonth?.length !== 1 ? ['day'] : []),
    ...(months.length > 1 ? ['month'] : []),
    'year',
  ];
}

// Some zones change for only a month or so.
function changesClocks(timezone: string): boolean {
  const offsets = Array.from({ length: 14 }, (_, step) =>
    offsetMsAt(timezone, Date.parse(SAMPLE_START) + step * 28 * DAY_MS),
  );
  return new Set(offsets).size > 1;
}
