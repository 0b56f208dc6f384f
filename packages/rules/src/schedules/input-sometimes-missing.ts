import { type Rule, usesRunTime } from '@runyard/catalog';
import { DAY_MS, formatInZone, msBetween } from '@runyard/core';
import { exampleProducer } from '../catalog/example-producer.ts';
import { suppliesOf } from '../catalog/supplies.ts';
import { shortfallOf } from './shortfall.ts';

export const inputSometimesMissing: Rule = {
  name: 'input-sometimes-missing',
  severity: 'warning',
  description:
    "For some of a job's run times its producer has no run, because the producer fires less often or starts " +
    'later. Those run times would wait for ever.',
  failing: {
    job: `${exampleProducer('0 0 * * 1-5')}
schedule: "@daily"
inputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }`,
  },
  passing: {
    job: `${exampleProducer('0 0 * * 1-5')}
schedule: "0 6 * * 1-5"
inputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }`,
  },
  job(job, context) {
    for (const supply of suppliesOf(job, context)) {
      const { input, producer } = supply;
      const shortfall = shortfallOf(job, supply);
      if (shortfall && !shortfall.always) {
        context.report(
          ['inputs', input.name, input.runs ? 'runs' : 'partition'],
          `"${producer.name}" runs at "${producer.schedule?.cron}" and does not always supply this: ${shortfall.example}.`,
        );
      }
      const [own, theirs] = [job.schedule?.start, producer.schedule?.start];
      const isByRunTime = input.runs !== undefined || Object.values(input.partition).some(usesRunTime);
      // Less than a day can come from the time zones alone.
      if (own && theirs && isByRunTime && msBetween(own, theirs) >= DAY_MS) {
        const date = formatInZone(theirs, producer.timezone).slice(0, 10);
        context.report(
          ['schedule', 'start'],
          `"${producer.name}" starts on ${date}, so earlier run times have no input.`,
        );
      }
    }
  },
};
