import type { Findings } from '../diagnostics/findings.ts';
import { didYouMean } from '../diagnostics/wording.ts';
import { fillIn } from '../expressions/fill-in.ts';
import type { Environment } from '../model/catalog.ts';
import { placeOf } from '../yaml/nodes.ts';
import type { Draft } from './draft.ts';
import type { Substitute } from './values.ts';

/** Fills in `vars.*` and `environment`. A field that names an unknown var is reported and marked as damaged. */
export function substituteFor(draft: Draft, environment: Environment, catalog: Draft, findings: Findings): Substitute {
  return (text, path) =>
    fillIn(text, environment.name, (name) => {
      const message = whyNoVar(name, environment);
      if (message === undefined) return environment.vars[name];
      draft.damage(path);
      if (!catalog.isDamaged(['vars', name]) && !catalog.isDamaged(['environments', environment.name, 'vars', name])) {
        findings.add({ rule: 'unknown-var', place: placeOf(draft.node, path), message });
      }
      return undefined;
    });
}

/** In the catalog's own definition, an environment's entry may use `environment`, which helps when anchors share it. */
export const substituteInCatalog: Substitute = (text, [field, environment]) =>
  field === 'environments' ? fillIn(text, String(environment)) : text;

export function whyNoVar(name: string, environment: Environment): string | undefined {
  if (Object.hasOwn(environment.vars, name)) return undefined;
  const hint = didYouMean(name, Object.keys(environment.vars)) || ' Add it to the catalog\'s "vars".';
  return `the environment "${environment.name}" has no var "${name}".${hint}`;
}
