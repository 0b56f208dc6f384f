import { OPENING } from '../expressions/parse.ts';
import { type Shape, shapeOfChild } from '../schema/shape.ts';
import { isNull, type Path, type ScalarNode, type YamlNode } from '../yaml/nodes.ts';

/** Replaces the expressions that are known when a catalog is loaded. `path` is only valid during the call. */
export type Substitute = (text: string, path: Path) => string;

/**
 * The plain value of a node. A scalar becomes a number or a boolean only where the schema wants one, so that
 * `012345678901`, `1.10` and `no` stay as typed. What does not fit is left as it is, for the validator to find.
 */
export function valueOf(root: YamlNode, rootShape: Shape, substitute: Substitute): unknown {
  const path: (string | number)[] = [];

  function convert(node: YamlNode, shape: Shape | undefined): unknown {
    if (!shape) return null;
    if (node.kind === 'scalar') return scalar(node, shape);
    if (node.kind === 'list') return node.items.map((item, index) => child(item, shapeOfChild(shape, index), index));
    const fields: Record<string, unknown> = {};
    // Iterating makes a pair for each field, and this is the loader's hottest loop.
    node.fields.forEach((field, key) => {
      const fieldShape = shapeOfChild(shape, key);
      if (fieldShape && isNull(field)) return;
      const value = child(field, fieldShape, key);
      if (key === '__proto__') Object.defineProperty(fields, key, { value, enumerable: true, configurable: true });
      else fields[key] = value;
    });
    return fields;
  }

  function child(node: YamlNode, shape: Shape | undefined, key: string | number): unknown {
    path.push(key);
    const value = convert(node, shape);
    path.pop();
    return value;
  }

  function scalar({ text, plain }: ScalarNode, shape: Shape): unknown {
    if (plain && text === '') return null;
    if (shape.type === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text;
    if (shape.type === 'integer' || shape.type === 'number') return NUMBER.test(text) ? Number(text) : text;
    if (shape.enum) return shape.enum.find((option) => option?.toLowerCase() === text.toLowerCase()) ?? text;
    return !shape.prose && text.includes(OPENING) ? substitute(text, path) : text;
  }

  return convert(root, rootShape);
}

const NUMBER = /^[-+]?(\d{1,15}(\.\d*)?|\.\d+)([eE][-+]?\d{1,2})?$/;
