import type { Rule } from '@runyard/catalog';
import { scriptOf } from '../programs/script.ts';
import { locationsIn } from './locations.ts';

const S3A_ON_FSX = /s3[an]:\/\/[\w.-]+-ext-s3alias\b/g;
const MESSAGE = 'on an FSx access point this scheme fails with "Invalid S3 URI". Write s3://.';

export const accessPointScheme: Rule = {
  name: 'access-point-scheme',
  severity: 'error',
  description:
    'The alias of an FSx for ONTAP access point, which ends in `-ext-s3alias`, is addressed with `s3://`. In a ' +
    'script, `s3a://` gives a warning.',
  failing: { job: 'inputs:\n  raw: { location: "s3a://raw-abc123-ext-s3alias/readings/" }' },
  passing: { job: 'inputs:\n  raw: { location: "s3://raw-abc123-ext-s3alias/readings/" }' },
  job(job, { repository, report, reportAt }) {
    for (const { text, path } of locationsIn(job)) {
      if (text.search(S3A_ON_FSX) >= 0) report(path, MESSAGE);
    }
    for (const { place } of scriptOf(job, repository)?.find(S3A_ON_FSX) ?? [])
      reportAt(place, MESSAGE, { severity: 'warning' });
  },
};
