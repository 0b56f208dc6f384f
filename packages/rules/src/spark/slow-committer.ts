import type { Rule } from '@runyard/catalog';
import { scriptOf, settingIn } from '../programs/script.ts';
import { eachProperty, isFalse } from '../properties.ts';

export const OPTIMIZED_COMMITTER = 'spark.sql.parquet.fs.optimized.committer.optimization-enabled';
const ALGORITHM = 'mapreduce.fileoutputcommitter.algorithm.version';

const VERSION_1 =
  'version 1 of the committer renames every file, and on S3 a rename is a copy. Remove this: each attempt has a fresh location, so no reader sees a partial write.';
const NOT_OPTIMIZED = 'without the optimized committer, Parquet files are copied once more on S3. Remove this setting.';
const IN_SCRIPT = [
  [settingIn(ALGORITHM, '1'), VERSION_1],
  [settingIn(OPTIMIZED_COMMITTER, 'false'), NOT_OPTIMIZED],
] as const;

const inDefinitions = eachProperty(({ key, value, path }, { report }) => {
  if (key.endsWith(ALGORITHM) && value.trim() === '1') report(path, VERSION_1);
  if (key === OPTIMIZED_COMMITTER && isFalse(value)) report(path, NOT_OPTIMIZED);
});

export const slowCommitter: Rule = {
  name: 'slow-committer',
  severity: 'warning',
  awsOnly: true,
  description:
    'A setting chooses a committer that copies files on S3. AWS measured a write of 15 GB at 31 s with the optimized ' +
    'committer, 49 s with version 2 and 450 s with version 1.',
  failing: { job: `spark:\n  conf: { spark.hadoop.${ALGORITHM}: 1 }` },
  passing: { job: `spark:\n  conf: { spark.hadoop.${ALGORITHM}: 2 }` },
  application: inDefinitions.application,
  job(job, context) {
    inDefinitions.job(job, context);
    for (const [pattern, message] of IN_SCRIPT) {
      for (const { place } of scriptOf(job, context.repository)?.find(pattern) ?? []) context.reportAt(place, message);
    }
  },
};
