import type { Rule } from '@runyard/catalog';

const job = `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status: { table: gold.status }`;

export const serviceRetries: Rule = {
  name: 'service-retries',
  severity: 'error',
  description:
    'A retry by EMR Serverless would write into the same location again, so a job with outputs uses `retries` and ' +
    'not `retryPolicy`. One under `defaults` is simply not applied to it. `maxFailedAttemptsPerHour` is for streams.',
  failing: { job: `retryPolicy: { maxAttempts: 3 }${job}` },
  passing: { job: `retries: 2${job}` },
  job({ mode, outputs, retryPolicy }, { report, isInherited, isDamaged }) {
    if (!retryPolicy || mode === 'streaming' || isDamaged(['mode'])) return;
    const { maxAttempts = 1, maxFailedAttemptsPerHour } = retryPolicy;
    if (outputs.length > 0 && maxAttempts > 1 && !isInherited(['retryPolicy'])) {
      report(
        ['retryPolicy'],
        `the service would retry into the same location, and double the rows. Use "retries: ${maxAttempts - 1}", which takes a fresh one each time.`,
      );
    }
    if (maxFailedAttemptsPerHour !== undefined) {
      report(
        ['retryPolicy', 'maxFailedAttemptsPerHour'],
        'this is for a streaming job. A batch job takes "maxAttempts".',
        { at: 'key' },
      );
    }
  },
};
