import type { Rule } from '@runyard/catalog';
import { suggest } from '@runyard/core';
import { distance } from 'fastest-levenshtein';
import { eachProperty } from '../properties.ts';
import { knownProperties } from './known-properties.ts';

/** Published guides give these, though they are not the documented keys. */
const FROM_GUIDES: [RegExp, string][] = [
  [/^spark\.emr-serverless\.(driver|executor)\.(cores|memory)$/, 'spark.$1.$2'],
  [/^spark\.sql\.adaptive\.broadcastJoinThreshold$/, 'spark.sql.adaptive.autoBroadcastJoinThreshold'],
  [/^spark\.sql\.dynamicPartitionPruning\.enabled$/, 'spark.sql.optimizer.dynamicPartitionPruning.enabled'],
  [/^spark\.driverEnv\./, 'spark.emr-serverless.driverEnv.'],
];

const meantByKey = new Map<string, string | undefined>();

export const misspeltProperty: Rule = {
  name: 'misspelt-property',
  severity: 'warning',
  description:
    'Spark ignores a property that it does not know. This finds keys that are a slip away from a well-known one, and ' +
    "wrong keys from published guides. A library's keys and your own pass.",
  failing: { job: 'spark:\n  conf: { spark.sql.shuffle.partition: 8 }' },
  passing: { job: 'spark:\n  conf: { spark.sql.shuffle.partitions: 8, spark.sedona.join.gridtype: kdbtree }' },
  ...eachProperty(({ key, path }, { report }) => {
    const meant = propertyMeantBy(key);
    if (meant) report(path, `Spark would ignore "${key}". Did you mean "${meant}"?`, { at: 'key' });
  }),
};

export function propertyMeantBy(key: string): string | undefined {
  if (!meantByKey.has(key)) meantByKey.set(key, findMeant(key));
  return meantByKey.get(key);
}

function findMeant(key: string): string | undefined {
  const known = knownProperties();
  if (known.has(key)) return undefined;
  const fromGuide = FROM_GUIDES.find(([pattern]) => pattern.test(key));
  if (fromGuide) return key.replace(...fromGuide);
  // `spark.files.*` exists beside `spark.sql.files.*`.
  const underSql = key.replace(/^spark\.(?!files\.)/, 'spark.sql.');
  const whole = [`spark.${key}`, `${key}.enabled`, key.replace(/\.enabled$/, ''), underSql];
  const parts = key.split('.');
  const letters = lettersOf(key);
  const near = [...known].filter((candidate) => Math.abs(candidate.length - key.length) <= 4);
  return (
    whole.find((candidate) => known.has(candidate)) ??
    near.find((candidate) => lettersOf(candidate) === letters || hasOneSlip(parts, candidate.split('.')))
  );
}

function lettersOf(key: string): string {
  return key.toLowerCase().replace(/[._-]/g, '');
}

/** Whole keys are long and alike, so nearness is judged on the one part that differs. */
function hasOneSlip(parts: string[], knownParts: string[]): boolean {
  const at = parts.findIndex((part, index) => part !== knownParts[index]);
  if (at < 0 || parts.length !== knownParts.length) return false;
  if (parts.some((part, index) => index > at && part !== knownParts[index])) return false;
  const [typed = '', meant = ''] = [parts[at], knownParts[at]];
  const isOpposite = typed.replace(/min/i, 'max').toLowerCase() === meant.replace(/min/i, 'max').toLowerCase();
  return meant.length >= 4 && !isOpposite && distance(typed, meant) <= 2 && suggest(typed, [meant]) !== undefined;
}
