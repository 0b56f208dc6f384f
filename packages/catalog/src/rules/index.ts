import { CATALOG_RULES } from './catalog/index.ts';
import { FILE_RULES } from './files/index.ts';
import type { Rule } from './rule.ts';
import { SCHEDULE_RULES } from './schedules/index.ts';

/** The rules under the headings of the reference. */
export const RULE_GROUPS: Record<string, Rule[]> = {
  'Files and fields': FILE_RULES,
  'The catalog': CATALOG_RULES,
  Schedules: SCHEDULE_RULES,
};

export const RULES: readonly Rule[] = Object.values(RULE_GROUPS).flat();
