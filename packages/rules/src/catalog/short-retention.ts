import type { Rule } from '@runyard/catalog';
import { formatDuration, HOUR_MS } from '@runyard/core';

export const shortRetention: Rule = {
  name: 'short-retention',
  severity: 'warning',
  description:
    'Replaced data may be deleted within the hour, while a query that started before the publication still reads ' +
    'it.',
  failing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    retain: { versions: 0, for: 5m }`,
  },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    retain: { versions: 0, for: 1d }`,
  },
  job({ outputs }, { report }) {
    for (const { name, retain } of outputs) {
      if (retain.versions > 0 || retain.forMs >= HOUR_MS) continue;
      const message = `data could be deleted ${formatDuration(retain.forMs)} after it is replaced, under a running query. Keep it for 1h or more, or keep a version.`;
      report(['outputs', name, 'retain', 'for'], message);
    }
  },
};
