import { Ajv } from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { MERGED_SHAPES } from '../src/schema/merged.ts';
import { KINDS, mapChildren, type Shape } from '../src/schema/shape.ts';

/** The source of the module `#validators`, which imports nothing. */
export function compileValidators(): string {
  const ajv = new Ajv({
    code: { source: true, esm: true },
    allErrors: true,
    allowUnionTypes: true,
    messages: false,
    // Counting code points would make the module import a helper from ajv, and no limit here needs it.
    unicode: false,
    logger: false,
  });
  for (const kind of KINDS) ajv.addSchema(forAjv(MERGED_SHAPES[kind]), kind);
  const shapes = JSON.stringify(MERGED_SHAPES, (key, value: unknown) =>
    key === 'description' && typeof value === 'string' ? undefined : value,
  );
  return [
    standaloneCode(ajv, Object.fromEntries(KINDS.map((kind) => [kind, kind]))),
    `export const validators = { ${KINDS.join(', ')} };`,
    `export const shapes = JSON.parse(${JSON.stringify(shapes)});`,
  ].join('\n');
}

const NOT_FOR_AJV = new Set(['description', 'default', 'examples', 'expected', 'shorthand', 'exactlyOneOf', 'prose']);

function forAjv(shape: Shape): Shape {
  const { anyOf, propertyNames, ...rest } = mapChildren(shape, forAjv);
  const plain: Shape = Object.fromEntries(Object.entries(rest).filter(([keyword]) => !NOT_FOR_AJV.has(keyword)));
  // Alternatives differ in type, so one schema can hold the keywords of all, and gives one error where anyOf gives many.
  if (anyOf) Object.assign(plain, ...anyOf, { type: anyOf.flatMap((option) => option.type ?? []) });
  if (propertyNames) plain.propertyNames = forAjv(propertyNames);
  const choice = shape.exactlyOneOf && { oneOf: shape.exactlyOneOf.map((field) => ({ required: [field] })) };
  return { ...plain, ...choice };
}
