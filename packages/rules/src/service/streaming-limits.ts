import type { Rule } from '@runyard/catalog';

export const streamingLimits: Rule = {
  name: 'streaming-limits',
  severity: 'error',
  description:
    'Only Spark streams, and a stream takes neither a timeout nor `retryPolicy.maxAttempts`. A `timeout` under ' +
    '`defaults` is simply not applied to it.',
  failing: { job: 'mode: streaming\ntimeout: 2h' },
  passing: { job: 'mode: streaming\nretryPolicy: { maxFailedAttemptsPerHour: 3 }' },
  job({ mode, program, timeoutMs, retryPolicy }, { report, isInherited }) {
    if (mode !== 'streaming') return;
    if (program.kind === 'hive') report(['mode'], 'only a Spark job can stream. Remove "mode", or use "spark".');
    if (timeoutMs && !isInherited(['timeout'])) report(['timeout'], 'a streaming job takes no timeout. Remove it.');
    if (retryPolicy?.maxAttempts !== undefined) {
      report(
        ['retryPolicy', 'maxAttempts'],
        'a streaming job takes no "maxAttempts". Use "maxFailedAttemptsPerHour".',
        { at: 'key' },
      );
    }
  },
};
