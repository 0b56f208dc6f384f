import type { Rule } from '@runyard/catalog';
import { curlyQuotes } from './curly-quotes.ts';
import { duplicateKey } from './duplicate-key.ts';
import { fileEncoding } from './file-encoding.ts';
import { fileLimit } from './file-limit.ts';
import { invalidIgnore } from './invalid-ignore.ts';
import { invalidValue } from './invalid-value.ts';
import { missingField } from './missing-field.ts';
import { unknownField } from './unknown-field.ts';
import { unknownKind } from './unknown-kind.ts';
import { yamlSyntax } from './yaml-syntax.ts';

export const FILE_RULES: Rule[] = [
  curlyQuotes,
  duplicateKey,
  fileEncoding,
  fileLimit,
  invalidIgnore,
  invalidValue,
  missingField,
  unknownField,
  unknownKind,
  yamlSyntax,
];
