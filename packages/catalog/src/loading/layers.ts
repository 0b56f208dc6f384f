import type { Findings } from '../diagnostics/findings.ts';
import { nearestOrAll } from '../diagnostics/wording.ts';
import { isNull, type MapNode, type YamlNode } from '../yaml/nodes.ts';
import { NOT_IN_DEFAULTS, NOT_IN_OVERRIDES } from './merge.ts';

// `defaults` and `environments` are gone once merged, so the schemas never see them. These check what merging assumes.

/** The names of a catalog's environments, `local` first. */
export function environmentsOf(catalog: MapNode | undefined): string[] {
  const declared = catalog?.fields.get('environments');
  return [...new Set(['local', ...(declared?.kind === 'map' ? declared.fields.keys() : [])])];
}

/** The catalog's defaults, if it has usable ones. */
export function checkDefaults(catalog: MapNode, findings: Findings): MapNode | undefined {
  const defaults = asMap(catalog.fields.get('defaults'), 'defaults', findings);
  if (defaults) refuseFields(defaults, NOT_IN_DEFAULTS, 'have a default', findings);
  return defaults;
}

/** `environments` is left out when the catalog's own definition could not tell which there are. */
export function checkOverrides(definition: MapNode, environments: string[] | undefined, findings: Findings): void {
  for (const [name, node] of asMap(definition.fields.get('environments'), 'environments', findings)?.fields ?? []) {
    if (environments && !environments.includes(name)) {
      const message = `the catalog has no environment "${name}".${nearestOrAll(name, environments)}`;
      findings.add({ rule: 'unknown-environment', place: { source: node.source, offset: node.keyOffset }, message });
      continue;
    }
    const override = asMap(node, `environments.${name}`, findings);
    if (override) refuseFields(override, NOT_IN_OVERRIDES, 'differ between environments', findings);
  }
}

function asMap(node: YamlNode | undefined, field: string, findings: Findings): MapNode | undefined {
  if (!node || isNull(node)) return undefined;
  if (node.kind === 'map') return node;
  findings.add({ rule: 'invalid-value', place: node, message: `"${field}" must be a map.` });
  return undefined;
}

function refuseFields(layer: MapNode, fields: string[], what: string, findings: Findings): void {
  for (const field of fields) {
    const node = layer.fields.get(field);
    if (!node) continue;
    const place = { source: node.source, offset: node.keyOffset };
    findings.add({ rule: 'unknown-field', place, message: `"${field}" cannot ${what}.` });
  }
}
