import type { Rule } from '@runyard/catalog';

export const streamingJob: Rule = {
  name: 'streaming-job',
  severity: 'error',
  description:
    'A streaming job never ends and is kept running, so it has no outputs to publish, and no schedule, trigger or ' +
    'deadline.',
  failing: {
    job: `
mode: streaming
schedule: "@daily"`,
  },
  passing: {
    job: `
mode: streaming
spark: { args: ["\${{ checkpoint.location }}"] }`,
  },
  job({ mode, trigger, outputs }, { written, report }) {
    if (mode !== 'streaming') return;
    if (outputs.length > 0) {
      report(
        ['outputs'],
        'an output is published when its run ends, and a streaming job never ends. Let it write to a location of its own.',
      );
    }
    for (const field of ['schedule', 'deadline'] as const) {
      if (field in written)
        report([field], `a streaming job is kept running, so it takes no "${field}".`, { at: 'key' });
    }
    if (trigger !== 'change') {
      report(
        ['trigger'],
        'a streaming job is kept running, and restarts on a change. To hold it, use "suspend: true".',
      );
    }
  },
};
