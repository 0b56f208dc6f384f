import { sep } from 'node:path';
import type { Job, Rule } from '@runyard/catalog';
import { optionBefore } from '@runyard/core';
import { locationsIn, type Text } from './locations.ts';

const job = 'inputs:\n  raw:\n    location: ${{ vars.raw }}/readings/';

export const localPath: Rule = {
  name: 'local-path',
  severity: 'warning',
  description:
    'In an AWS environment, a job is given data at a local path or in HDFS. Workers have neither the repository nor ' +
    "HDFS, and do not see each other's disks. Most often a var lacks its value for that environment.",
  failing: { job, catalog: 'vars: { raw: ./sample }' },
  passing: { job, catalog: 'vars: { raw: ./sample }\nenvironments:\n  prod:\n    vars: { raw: s3://acme-raw }' },
  job(job, { environment, repository, report }) {
    if (environment.kind !== 'aws') return;
    for (const location of locationsIn(job)) {
      const { text, path, use } = location;
      const problem = `in "${environment.name}" this is a local path, which workers on AWS do not share.`;
      const [variable] =
        Object.entries(environment.vars).find(
          ([, value]) => value.startsWith(repository.root + sep) && text.includes(value),
        ) ?? [];
      if (/\bhdfs:\//.test(text)) {
        report(path, 'EMR Serverless has no HDFS. Use an s3:// location.');
      } else if (variable !== undefined) {
        report(path, `${problem} Give "${variable}" an s3:// value under "environments.${environment.name}.vars".`);
      } else if (/^(file:)?\//.test(text) && (use === 'input' || isDataArgument(job, location))) {
        report(path, `${problem} Use an s3:// location.`);
      }
    }
  },
};

/** Other local paths may be in the image, or scratch space. */
function isDataArgument({ program }: Job, { path: [, field, index] }: Text): boolean {
  if (program.kind !== 'spark' || field !== 'args' || typeof index !== 'number') return false;
  return /^--?(in|out|input|output|source|target|dest)([-_]?(path|dir|location))?$/i.test(
    optionBefore(program.args, index) ?? '',
  );
}
