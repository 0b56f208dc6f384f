import { MERGED_SHAPES } from '../../src/schema/merged.ts';
import { type Kind, KINDS, type Shape } from '../../src/schema/shape.ts';
import { DEFAULTS_DESCRIPTION, OVERRIDES_DESCRIPTION } from './editor-schemas.ts';

export interface Field {
  /** Such as `outputs.NAME.checks[].notNull`. */
  path: string;
  shape: Shape;
  isRequired: boolean;
}

/** The page docs/reference/fields.md, less its first line. */
export function fieldsPage(): string {
  const sections = KINDS.flatMap((kind) => {
    const fields = fieldsOf(kind);
    const blocks = fields.filter(({ path, shape }) => !path.includes('.') && fieldsIn(shape, path).length > 0);
    return [
      `## ${kind}`,
      MERGED_SHAPES[kind].description,
      table(fields.filter(({ path }) => !path.includes('.'))),
      ...blocks.flatMap(({ path, shape }) => [`### ${kind}: ${path}`, table(fieldsIn(shape, path))]),
    ];
  });
  const introduction =
    'Every field of the three kinds. [The catalog](../catalog.md) explains how they work together. `NAME` stands for a ' +
    'key of your choice and `[]` for an item of a list. A required field may come from `defaults` or an override, and ' +
    'one inside a map is required only where that map is given.';
  return ['# Fields', introduction, ...sections].join('\n\n');
}

export function fieldsOf(kind: Kind): Field[] {
  const layer =
    kind === 'Catalog'
      ? { path: 'defaults', shape: { type: 'object', description: DEFAULTS_DESCRIPTION } }
      : { path: 'environments', shape: { type: 'object', description: OVERRIDES_DESCRIPTION } };
  return [...fieldsIn(MERGED_SHAPES[kind], ''), { ...layer, isRequired: false }];
}

function fieldsIn(shape: Shape, path: string): Field[] {
  // Classifications nest, and repeat their fields at each level.
  if (path.endsWith('.configurations')) return [];
  if (shape.items) return fieldsIn(shape.items, `${path}[]`);
  if (shape.additionalProperties) return fieldsIn(shape.additionalProperties, `${path}.NAME`);
  return Object.entries(shape.properties ?? {}).flatMap(([key, child]) => {
    const field = {
      path: path ? `${path}.${key}` : key,
      shape: child,
      isRequired: shape.required?.includes(key) ?? false,
    };
    return [field, ...fieldsIn(child, field.path)];
  });
}

function table(fields: Field[]): string {
  const rows = fields.map(({ path, shape, isRequired }) => {
    const byDefault = isRequired ? 'required' : shape.default === undefined ? '' : code(shape.default);
    const example = shape.examples ? ` Example: ${code(shape.examples[0])}` : '';
    return `| \`${path}\` | ${typeOf(shape)} | ${byDefault} | ${shape.description}${example} |`;
  });
  return ['| Field | Value | Default | Meaning |', '| --- | --- | --- | --- |', ...rows].join('\n');
}

function typeOf(shape: Shape): string {
  if (shape.anyOf) return shape.anyOf.map(typeOf).join(' or ');
  if (shape.enum) return shape.enum.map(code).join(', ');
  if (shape.shorthand) return 'map or text';
  if (shape.minimum !== undefined) {
    if (shape.minimum === shape.maximum) return code(shape.minimum);
    return shape.maximum === undefined ? `${shape.minimum} or more` : `${shape.minimum} to ${shape.maximum}`;
  }
  if (shape.expected?.startsWith('a duration')) return 'duration';
  return { object: 'map', array: 'list', boolean: '`true`, `false`' }[String(shape.type)] ?? 'text';
}

function code(value: unknown): string {
  return `\`${typeof value === 'string' ? value : JSON.stringify(value)}\``;
}
