import type { Rule } from '@runyard/catalog';
import { locationsIn } from './locations.ts';

const ALIAS = /^s3[an]?:\/\/[\w.-]+-s3alias(\/|$)/;
const FSX_ALIAS = /^s3[an]?:\/\/[\w.-]+-ext-s3alias(\/|$)/;

export const accessPointStorage: Rule = {
  name: 'access-point-storage',
  severity: 'error',
  description:
    'Code and `state` need a regular bucket. EMR Serverless does not find a script on an FSx for ONTAP access point, ' +
    'and the ledger depends on conditional writes, which it lacks. Inputs and the `warehouse` may be on one.',
  failing: { catalog: 'environments:\n  prod:\n    state: s3://lake-abc123-ext-s3alias/runyard' },
  passing: { catalog: 'environments:\n  prod:\n    warehouse: s3://lake-abc123-ext-s3alias/warehouse' },
  catalog({ environment }, { report }) {
    if (!ALIAS.test(environment.state)) return;
    report(
      ['environments', environment.name, 'state'],
      'the ledger and the code cannot be on an access point. Use a regular bucket.',
    );
  },
  job(job, { report }) {
    for (const { text, path, use } of locationsIn(job)) {
      if (use !== 'code' || !FSX_ALIAS.test(text)) continue;
      report(
        path,
        'EMR Serverless cannot fetch code from an FSx access point. Move it to a regular bucket, or into the repository.',
      );
    }
  },
};
