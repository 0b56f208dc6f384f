import type { Rule } from '@runyard/catalog';
import { eachProperty } from '../properties.ts';
import { propertyMeantBy } from './misspelt-property.ts';

export const ignoredProperty: Rule = {
  name: 'ignored-property',
  severity: 'hint',
  description:
    "`spark-submit` passes on only the properties that start with `spark.`. Hadoop's and Hive's need the prefix " +
    '`spark.hadoop.`.',
  failing: { job: 'spark:\n  conf: { fs.s3a.connection.maximum: 200 }' },
  passing: { job: 'spark:\n  conf: { spark.hadoop.fs.s3a.connection.maximum: 200 }' },
  ...eachProperty(({ key, path }, { report }) => {
    if (key.startsWith('spark.') || propertyMeantBy(key)) return;
    const prefix = /^(fs|hive|io|javax|mapred|mapreduce|orc|parquet)\./.test(key) ? 'spark.hadoop.' : 'spark.';
    report(path, `spark-submit drops a key that does not start with "spark.". Write "${prefix}${key}".`, { at: 'key' });
  }),
};
