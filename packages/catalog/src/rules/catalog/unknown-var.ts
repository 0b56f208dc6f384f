import { didYouMean } from '../../diagnostics/wording.ts';
import type { Environment } from '../../model/catalog.ts';
import type { Rule } from '../rule.ts';

export const unknownVar: Rule = {
  name: 'unknown-var',
  severity: 'error',
  description: 'An expression names a var that one of the environments lacks.',
  failing: { job: 'spark: { args: ["${{ vars.raw }}"] }' },
  passing: { catalog: 'vars: { raw: s3://acme-raw }', job: 'spark: { args: ["${{ vars.raw }}"] }' },
};

export function whyNoVar(name: string, environment: Environment): string | undefined {
  if (Object.hasOwn(environment.vars, name)) return undefined;
  const hint = didYouMean(name, Object.keys(environment.vars)) || ' Add it to the catalog\'s "vars".';
  return `the environment "${environment.name}" has no var "${name}".${hint}`;
}
