import type { Declaration } from '../frame/declaration.ts';

export const doctor = {
  name: 'doctor',
  group: 'Set up',
  summary: 'Check that an environment is ready',
  description:
    'Checks the tools on this machine and the age of the last pass. On AWS it also checks the credentials, the account, ' +
    'the buckets, conditional writes, Glue, EMR Serverless and the job roles. It gives the fix for whatever is wrong, and ' +
    'exits 1 if a check fails. It installs nothing, and writes only one probe below `state`, which it removes.',
  examples: [
    ['doctor', 'Check that Spark can run here'],
    ['doctor --env prod', 'Check an environment on AWS with your credentials'],
  ],
  json: '{ environment, ok, checks: [{ check, status: "ok" | "warning" | "failed" | "skipped", detail, fix? }] }',
} as const satisfies Declaration;
