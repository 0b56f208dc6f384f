import type { Rule } from '@runyard/catalog';
import { CATALOG_RULES } from './catalog/index.ts';
import { FILE_RULES } from './files/index.ts';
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
