import { type Rule, usesRunTime } from '@runyard/catalog';
import { exampleProducer } from '../catalog/example-producer.ts';
import { suppliesOf } from '../catalog/supplies.ts';
import { shortfallOf } from './shortfall.ts';

export const inputNeverSupplied: Rule = {
  name: 'input-never-supplied',
  severity: 'error',
  description:
    'An input asks for a partition or a span that its producer never writes, so the job would wait for ever.',
  failing: {
    job: `${exampleProducer('0 * * * *', 'hour: "${{ run.time }}"')}
schedule: "30 * * * *"
inputs:
  status:
    table: gold.status
    partition: { hour: "\${{ run.time }}" }`,
  },
  passing: {
    job: `${exampleProducer('0 * * * *', 'hour: "${{ run.time }}"')}
schedule: "30 * * * *"
inputs:
  status:
    table: gold.status
    partition: { hour: "\${{ run.time - 30m }}" }`,
  },
  job(job, context) {
    for (const supply of suppliesOf(job, context)) {
      const { input, producer, output } = supply;
      const path = ['inputs', input.name, input.runs ? 'runs' : 'partition'];
      for (const { key, value } of output.partition) {
        const asked = input.partition[key.name];
        if (asked === undefined || asked === value || usesRunTime(value)) continue;
        context.report([...path, key.name], `"${producer.name}" only ever writes ${key.name}=${value}.`);
      }
      if (input.runs && !producer.schedule && producer.trigger !== 'inputs') {
        context.report(
          path,
          `"${producer.name}" has no schedule, so there is no telling which run times lie in a span.`,
        );
      }
      const shortfall = shortfallOf(job, supply);
      if (shortfall?.always) {
        context.report(
          path,
          `"${producer.name}" runs at "${producer.schedule?.cron}" and never supplies this: ${shortfall.example}.`,
        );
      }
    }
  },
};
