import type { Rule } from '@runyard/catalog';
import { eachProperty, isFalse } from '../properties.ts';

const LOSSES = new Map([
  ['spark.sql.adaptive.enabled', 'Spark neither merges small partitions nor splits skewed ones'],
  ['spark.sql.adaptive.coalescePartitions.enabled', 'small shuffle partitions stay small, and so do their files'],
  ['spark.sql.adaptive.skewJoin.enabled', 'one large key holds up a whole join'],
  ['spark.sql.adaptive.localShuffleReader.enabled', 'a join that became a broadcast still reads over the network'],
]);

export const adaptiveOff: Rule = {
  name: 'adaptive-off',
  severity: 'warning',
  description: 'Adaptive query execution, or a part of it, is turned off. It is on by default, and should stay on.',
  failing: { job: 'spark:\n  conf: { spark.sql.adaptive.enabled: false }' },
  passing: { job: 'spark:\n  conf: { spark.sql.adaptive.enabled: true }' },
  ...eachProperty(({ key, value, path }, { report }) => {
    const loss = LOSSES.get(key);
    if (loss && isFalse(value)) report(path, `with this off, ${loss}. Remove the setting.`);
  }),
};
