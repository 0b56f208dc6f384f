import { CATALOG_RULES } from './catalog/index.ts';
import { FILE_RULES } from './files/index.ts';
import type { Rule } from './rule.ts';
import { SCHEDULE_RULES } from './schedules/index.ts';
import { SECRET_RULES } from './secrets/index.ts';
import { SERVICE_RULES } from './service/index.ts';
import { SPARK_RULES } from './spark/index.ts';
import { WORKER_RULES } from './workers/index.ts';

/** The rules under the headings of the reference. */
export const RULE_GROUPS: Record<string, Rule[]> = {
  'Files and fields': FILE_RULES,
  'The catalog': CATALOG_RULES,
  Schedules: SCHEDULE_RULES,
  'Workers and capacity': WORKER_RULES,
  'EMR Serverless': SERVICE_RULES,
  'Spark settings and scripts': SPARK_RULES,
  Secrets: SECRET_RULES,
};

export const RULES: readonly Rule[] = Object.values(RULE_GROUPS).flat();

/** The rules for one of a catalog's environments. What matters only on AWS never holds up a catalog that has none. */
export function rulesFor(environment: string, environments: string[]): readonly Rule[] {
  if (environment !== 'local') return RULES;
  return environments.some((name) => name !== 'local')
    ? RULES.filter(({ awsOnly }) => !awsOnly)
    : RULES.map((rule) => (rule.awsOnly ? { ...rule, severity: 'hint' } : rule));
}
