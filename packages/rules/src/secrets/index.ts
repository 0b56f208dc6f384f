import type { Rule } from '@runyard/catalog';
import { plainSecret } from './plain-secret.ts';
import { secretInArgument } from './secret-in-argument.ts';

export const SECRET_RULES: Rule[] = [plainSecret, secretInArgument];
