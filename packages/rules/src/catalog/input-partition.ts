import { nearestOrAll, quotedList, type Rule, usesRunTime } from '@runyard/catalog';
import { exampleProducer } from './example-producer.ts';
import { suppliesOf } from './supplies.ts';

export const inputPartition: Rule = {
  name: 'input-partition',
  severity: 'error',
  description:
    'An input must give every partition key that its producer fixes, and no other, so that it names the output of ' +
    'one run. To read several, use `runs`.',
  failing: {
    job: `${exampleProducer()}
inputs:
  status:
    table: gold.status`,
  },
  passing: {
    job: `${exampleProducer()}
inputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }`,
  },
  job(job, context) {
    for (const { input, producer, output } of suppliesOf(job, context)) {
      const path = ['inputs', input.name];
      const keys = output.partition.map(({ key }) => key.name);
      if (input.runs) {
        if (output.partition.some(({ value }) => usesRunTime(value))) continue;
        const message = `"${producer.name}" replaces the same data on every run, so there is only one to read. Leave "runs" out.`;
        context.report([...path, 'runs'], message);
        continue;
      }
      const unknown = Object.keys(input.partition).filter((key) => !keys.includes(key));
      for (const key of unknown) {
        const hint = output.partitionBy.some(({ name }) => name === key)
          ? ' It writes that key as folders: filter on it in the job.'
          : nearestOrAll(key, keys);
        context.report([...path, 'partition', key], `"${producer.name}" fixes no key "${key}".${hint}`, { at: 'key' });
      }
      const missing = keys.filter((key) => !Object.hasOwn(input.partition, key));
      if (missing.length > 0 && unknown.length === 0) {
        const message = `"${producer.name}" writes this table by ${quotedList(keys, 'and')}. Give ${quotedList(missing, 'and')} under "partition", or a span of "runs".`;
        context.report([...path, 'partition'], message);
      }
    }
  },
};
