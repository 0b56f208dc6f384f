export const KINDS = ['Catalog', 'Application', 'Job'] as const;
export type Kind = (typeof KINDS)[number];

/** The part of JSON Schema that the definitions' schemas use, and four keywords of our own. */
export interface Shape {
  type?: string | string[];
  description?: string;
  default?: unknown;
  examples?: unknown[];
  properties?: Record<string, Shape>;
  required?: string[];
  additionalProperties?: Shape | false;
  propertyNames?: Shape;
  items?: Shape;
  /** The alternatives differ in `type`. */
  anyOf?: Shape[];
  enum?: (string | null)[];
  pattern?: string;
  minimum?: number;
  maximum?: number;
  /** `pattern`, in words. */
  expected?: string;
  /** A scalar that may stand for this map. It is expanded before merging. */
  shorthand?: Shape;
  /** Fields of which the map needs exactly one. */
  exactlyOneOf?: string[];
  /** Text for people, in which `${{ }}` means nothing. */
  prose?: boolean;
}

/** The shape of a map's field or a list's item, if there may be one. */
export function shapeOfChild(shape: Shape | undefined, key: string | number): Shape | undefined {
  if (typeof key === 'number') return (shape?.anyOf?.find((option) => option.items) ?? shape)?.items;
  if (shape?.properties) return Object.hasOwn(shape.properties, key) ? shape.properties[key] : undefined;
  return shape?.additionalProperties === false ? undefined : shape?.additionalProperties;
}

/** Rebuilds a shape with `change` applied to each shape directly inside it. */
export function mapChildren(shape: Shape, change: (child: Shape, role: 'field' | 'item' | 'option') => Shape): Shape {
  const { properties, additionalProperties, items, anyOf } = shape;
  const fields = Object.entries(properties ?? {}).map(([key, child]) => [key, change(child, 'field')] as const);
  return {
    ...shape,
    ...(properties && { properties: Object.fromEntries(fields) }),
    ...(additionalProperties && { additionalProperties: change(additionalProperties, 'field') }),
    ...(items && { items: change(items, 'item') }),
    ...(anyOf && { anyOf: anyOf.map((option) => change(option, 'option')) }),
  };
}
