import { producersOf, type Rule } from '@runyard/catalog';
import { exampleProducer } from '../catalog/example-producer.ts';

export const invalidTrigger: Rule = {
  name: 'invalid-trigger',
  severity: 'error',
  description:
    'The trigger lacks what it needs: `schedule` a schedule, and `inputs` a table that a job here writes. With ' +
    "`inputs` the run times are the producer's, so the job has no schedule of its own.",
  failing: { job: 'trigger: inputs' },
  passing: {
    job: `${exampleProducer()}
trigger: inputs
inputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }`,
  },
  job(job, { written, report, isDamaged, mayBeDefined }) {
    if (job.mode === 'streaming') return;
    if (job.trigger === 'schedule' && !job.schedule && !isDamaged(['schedule'])) {
      report(['trigger'], '"trigger: schedule" needs a "schedule".');
    }
    if (job.trigger !== 'inputs') return;
    if (written.schedule) {
      report(['schedule'], 'with "trigger: inputs" the run times are those of the first input. Leave "schedule" out.');
    }
    const isInDoubt = job.inputs.some(({ table }) => table !== undefined && mayBeDefined(table));
    if (producersOf(job).length === 0 && !isInDoubt && !isDamaged(['inputs'])) {
      report(
        ['trigger'],
        '"trigger: inputs" needs an input whose table a job here writes. For outside data, use a schedule and "waitFor".',
      );
    }
  },
};
