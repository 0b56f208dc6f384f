import type { Rule } from '@runyard/catalog';
import { suggest } from '@runyard/core';
import { eachClassificationList } from '../properties.ts';

const KNOWN = ['spark-defaults', 'spark', 'spark-driver-log4j2', 'spark-executor-log4j2', 'hive-site'];
/** Clusters have these, and EMR Serverless is known to refuse them. */
const REFUSED = new Map([
  ['spark-hive-site', 'Use "hive-site", or "spark.hadoop.hive.*" settings in "spark-defaults".'],
]);
/** Real ones that a slip of a known one might be taken for. */
const NEIGHBOURS = new Set(['hdfs-site', 'hive-env']);

export const unknownClassification: Rule = {
  name: 'unknown-classification',
  severity: 'error',
  description:
    'An unknown classification fails the whole call. AWS publishes no full list, so this finds only ' +
    '`spark-hive-site` and near misses of the documented ones.',
  failing: { application: 'runtimeConfiguration:\n  - classification: spark-default' },
  passing: { application: 'runtimeConfiguration:\n  - classification: hadoop-env' },
  ...eachClassificationList((list, path, { report }) => {
    for (const [index, { classification: name }] of list.entries()) {
      if (KNOWN.includes(name) || NEIGHBOURS.has(name)) continue;
      const meant = suggest(name, KNOWN);
      const fix = REFUSED.get(name) ?? (meant && `Did you mean "${meant}"?`);
      if (fix) report([...path, index, 'classification'], `EMR Serverless has no classification "${name}". ${fix}`);
    }
  }),
};
