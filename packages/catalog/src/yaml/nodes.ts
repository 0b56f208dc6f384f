import type { Place } from './source.ts';

/** The way to a field: keys of maps and indexes of lists. */
export type Path = readonly (string | number)[];

/** A YAML value and where it was written, with aliases and merge keys resolved. Nodes are shared and never changed. */
export type YamlNode = ScalarNode | ListNode | MapNode;

interface NodeBase extends Place {
  /** Where its key is; its own offset if it has none. */
  keyOffset: number;
}

/** Always text, as typed: only the schema knows whether `012` is a number. */
export interface ScalarNode extends NodeBase {
  kind: 'scalar';
  text: string;
  /** Neither quoted, nor a block, nor tagged. */
  plain: boolean;
}

export interface ListNode extends NodeBase {
  kind: 'list';
  items: YamlNode[];
}

export interface MapNode extends NodeBase {
  kind: 'map';
  fields: Map<string, YamlNode>;
}

const NULLS = new Set(['', '~', 'null', 'Null', 'NULL']);

export function isNull(node: YamlNode): boolean {
  return node.kind === 'scalar' && node.plain && node.text.length <= 4 && NULLS.has(node.text);
}

export function childOf(node: YamlNode | undefined, key: string | number): YamlNode | undefined {
  if (node?.kind === 'list') return typeof key === 'number' ? node.items[key] : undefined;
  return node?.kind === 'map' ? node.fields.get(String(key)) : undefined;
}

export function nodeAt(root: YamlNode | undefined, path: Path): YamlNode | undefined {
  return path.reduce(childOf, root);
}

export function textAt(root: YamlNode | undefined, path: Path): string | undefined {
  const node = nodeAt(root, path);
  return node?.kind === 'scalar' && !isNull(node) ? node.text : undefined;
}

export function withField(map: MapNode, key: string, value: YamlNode): MapNode {
  return { ...map, fields: new Map(map.fields).set(key, value) };
}

export function withoutFields(map: MapNode, keys: readonly string[]): MapNode {
  if (!keys.some((key) => map.fields.has(key))) return map;
  const fields = new Map(map.fields);
  for (const key of keys) fields.delete(key);
  return { ...map, fields };
}

/** Where to point for a field: at its value if that is a scalar, else at its key, else at the nearest key above. */
export function placeOf(root: MapNode, path: Path, at: 'key' | 'value' = 'value'): Place {
  let node: YamlNode = root;
  for (const key of path) {
    const child: YamlNode | undefined = childOf(node, key) ?? childInAnyCase(node, key);
    if (!child) {
      at = 'key';
      break;
    }
    node = child;
  }
  if (node === root) {
    const name = root.fields.get('name') ?? root;
    return { source: name.source, offset: name.offset };
  }
  return { source: node.source, offset: at === 'value' && node.kind === 'scalar' ? node.offset : node.keyOffset };
}

// The model holds columns and partition keys in lower case, whatever was typed.
function childInAnyCase(node: YamlNode, key: string | number): YamlNode | undefined {
  if (node.kind !== 'map') return undefined;
  return [...node.fields].find(([written]) => written.toLowerCase() === key)?.[1];
}
