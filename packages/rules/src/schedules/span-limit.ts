import { expandForRun, type Job, MOST_LOCATIONS, type Rule, spanFor, SpanTooLong } from '@runyard/catalog';
import { type Cadence, firings, formatCount, type Instant, nextFiring, UserError } from '@runyard/core';
import { exampleProducer } from '../catalog/example-producer.ts';
import { suppliesOf, type Supply } from '../catalog/supplies.ts';
import { SAMPLE_START } from '../samples.ts';

const reader = (span: string): string => `${exampleProducer('* * * * *', 'at: "${{ run.time }}"')}
schedule: "@daily"
inputs:
  status:
    table: gold.status
    runs: { from: "\${{ run.time - ${span} }}", to: "\${{ run.time - 1m }}" }`;

/** A span that follows the month or the year is longest at its end. */
const TRIED = [SAMPLE_START, '2028-12-30T12:00:00.000Z'];

export const spanLimit: Rule = {
  name: 'span-limit',
  severity: 'warning',
  description:
    "A span covers more than 20,000 of its producer's run times or more than 100 years, or a job's spans together " +
    'more than 20,000 locations. The job is held, and the rest of the catalog carries on.',
  failing: { job: reader('3650d') },
  passing: { job: reader('1d') },
  job(job, context) {
    const supplies = job.inputs.some((input) => 'runs' in input && input.runs) ? suppliesOf(job, context) : [];
    for (const after of supplies.length > 0 ? TRIED : []) {
      const runTime = (job.schedule && nextFiring(job.schedule, after)) ?? after;
      const spans: Measured[] = [];
      for (const supply of supplies) {
        const { runs, name } = supply.input;
        const { schedule } = supply.producer;
        try {
          if (runs && schedule) spans.push({ supply, schedule, ...spanFor(job, runs, schedule, runTime) });
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
          // An end that is no date has a rule of its own.
          if (!(error instanceof SpanTooLong)) continue;
          const message = error.message.replace(/^T(.*)\.$/, 't$1');
          return context.report(['inputs', name, 'runs'], `${message}, so the job is held. ${error.hint}`);
        }
      }
      if (!hasTooManyLocations(job, spans)) continue;
      const message = `these inputs lie in more than the limit of ${formatCount(MOST_LOCATIONS)} locations, so the job is held.`;
      return context.report(['inputs'], `${message} Shorten their spans.`, { at: 'key' });
    }
  },
};

interface Measured {
  supply: Supply;
  schedule: Cadence;
  after: Instant;
  through: Instant;
  count: number;
}

/** Run times may share a partition, which is worked out only where it matters. */
function hasTooManyLocations(job: Job, spans: readonly Measured[]): boolean {
  if (spans.reduce((sum, { count }) => sum + count, job.inputs.length - spans.length) <= MOST_LOCATIONS) return false;
  let locations = job.inputs.length - spans.length;
  for (const {
    supply: { input, producer, output },
    schedule,
    after,
    through,
  } of spans) {
    const open = output.partition.filter(({ key }) => input.partition[key.name] === undefined);
    const partitionOf = (runTime: Instant): string =>
      open.map(({ value }) => expandForRun(value, producer, runTime)).join('/');
    locations += new Set(firings(schedule, after, through).map(partitionOf)).size;
    if (locations > MOST_LOCATIONS) return true;
  }
  return false;
}
