import { dirname, resolve } from 'node:path';
import { withoutAlias } from '../code/paths.ts';
import { fillIn } from '../expressions/fill-in.ts';
import { OPENING } from '../expressions/parse.ts';
import { childOf, type MapNode, nodeAt, textAt, type YamlNode } from '../yaml/nodes.ts';
import type { CatalogFile } from './documents.ts';
import { environmentsOf } from './layers.ts';

const FIELDS_THAT_SHIP = ['files', 'pyFiles', 'archives', 'jars'];

/**
 * Tells the YAML files that some job ships with its code, in any environment, from those that hold definitions.
 * A shipped folder may hold both, so there a file with one of our kinds stays a definition.
 */
export function isShippedAmong(files: CatalogFile[]): (file: CatalogFile) => boolean {
  const catalog = files.flatMap((file) => file.documents).find(({ kind }) => kind === 'Catalog')?.node;
  const defaults = pathsIn(childOf(catalog, 'defaults'));
  const shipped = new Set<string>();
  for (const file of files) {
    for (const { kind, node, folder } of file.documents) {
      if (kind !== 'Job') continue;
      for (const declared of [...defaults, ...pathsIn(node)].flatMap((path) => spellingsOf(path, catalog))) {
        const path = resolve(folder, withoutAlias(declared));
        if (path !== file.path) shipped.add(path);
      }
    }
  }

  return ({ path, documents, problems }) => {
    if (shipped.has(path)) return true;
    if (documents.length > 0 || problems.some(({ place }) => looksLikeOurs(place.source.text))) return false;
    for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) {
      if (shipped.has(folder)) return true;
    }
    return false;
  };
}

// A definition with a slip in it must not pass for a shipped file, or `--prune` would take it for a removed one.
function looksLikeOurs(text: string): boolean {
  return /^kind: *["']?(Job|Application|Catalog)\b/im.test(text);
}

function pathsIn(job: YamlNode | undefined): string[] {
  const overrides = childOf(job, 'environments');
  const layers = [job, ...(overrides?.kind === 'map' ? overrides.fields.values() : [])];
  const paths: string[] = [];
  for (const layer of layers) {
    for (const field of FIELDS_THAT_SHIP) {
      const list = nodeAt(layer, ['spark', field]);
      if (list?.kind === 'list') for (const item of list.items) if (item.kind === 'scalar') paths.push(item.text);
    }
  }
  return paths;
}

/** A path such as `conf/${{ environment }}.yaml`, as it reads in each environment. */
function spellingsOf(path: string, catalog: MapNode | undefined): string[] {
  if (!path.includes(OPENING)) return [path];
  return environmentsOf(catalog).map((environment) =>
    fillIn(path, environment, (name) => {
      const value = textAt(catalog, ['environments', environment, 'vars', name]) ?? textAt(catalog, ['vars', name]);
      return value && fillIn(value, environment);
    }),
  );
}
