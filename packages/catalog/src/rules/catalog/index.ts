import type { Rule } from '../rule.ts';
import { environmentFields } from './environment-fields.ts';
import { invalidType } from './invalid-type.ts';
import { oneCatalog } from './one-catalog.ts';
import { unknownApplication } from './unknown-application.ts';
import { unknownEnvironment } from './unknown-environment.ts';
import { unknownVar } from './unknown-var.ts';

export const CATALOG_RULES: Rule[] = [
  environmentFields,
  invalidType,
  oneCatalog,
  unknownApplication,
  unknownEnvironment,
  unknownVar,
];
