import { dirname, resolve } from 'node:path';
import { childOf, nodeAt, type YamlNode } from '../yaml/nodes.ts';
import type { CatalogFile } from './documents.ts';

const FIELDS_THAT_SHIP = ['files', 'pyFiles', 'archives', 'jars'];

/**
 * Tells the YAML files that some job ships with its code, in any environment, from those that hold definitions.
 * A shipped folder may hold both, so there a file with one of our kinds stays a definition.
 */
export function shippedFiles(files: CatalogFile[]): (file: CatalogFile) => boolean {
  const defaults = files
    .flatMap((file) => file.documents)
    .flatMap(({ kind, node }) => (kind === 'Catalog' ? pathsIn(node.fields.get('defaults')) : []));
  const shipped = new Set<string>();
  for (const file of files) {
    for (const { kind, node, folder } of file.documents) {
      if (kind !== 'Job') continue;
      for (const declared of [...defaults, ...pathsIn(node)]) {
        const path = resolve(folder, declared.replace(/#[^/]*$/, ''));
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
