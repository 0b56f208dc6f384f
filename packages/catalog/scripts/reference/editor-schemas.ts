import { NOT_IN_DEFAULTS, NOT_IN_OVERRIDES } from '../../src/loading/merge.ts';
import { MERGED_SHAPES } from '../../src/schema/merged.ts';
import { type Kind, KINDS, mapChildren, type Shape } from '../../src/schema/shape.ts';

// The validator checks a definition once it is merged and its scalars are typed. An editor sees one layer, as an
// ordinary YAML parser reads it, so its schema is looser: a field may be left to the defaults, removed with `null`,
// or be an unquoted number where text is meant.

const DRAFT_07 = 'http://json-schema.org/draft-07/schema#';

export const OVERRIDES_DESCRIPTION = 'Fields to merge over this definition, by the name of an environment.';
export const DEFAULTS_DESCRIPTION = 'Job fields, merged under every job.';

/** The JSON Schemas for editors, by file name. */
export function editorSchemas(): Record<string, object> {
  const kinds = { Catalog: catalog(), Application: definition('Application'), Job: definition('Job') };
  const files = KINDS.map((kind) => [
    `${kind.toLowerCase()}.json`,
    { $schema: DRAFT_07, title: `Runyard ${kind}`, ...kinds[kind] },
  ]);
  return { ...(Object.fromEntries(files) as Record<string, object>), 'runyard.json': anyKind() };
}

function anyKind(): object {
  return {
    $schema: DRAFT_07,
    title: 'Runyard definition',
    // `kind` is not required: a catalog's folder also holds the YAML files that jobs ship.
    properties: { kind: { description: 'What this document defines.', enum: KINDS } },
    allOf: KINDS.map((kind) => ({
      if: { type: 'object', required: ['kind'], properties: { kind: { const: kind } } },
      then: { $ref: `${kind.toLowerCase()}.json` },
    })),
    type: ['object', 'array', 'null'],
  };
}

function definition(kind: 'Application' | 'Job'): object {
  const { properties, ...rest } = asWritten(MERGED_SHAPES[kind], true);
  return {
    ...rest,
    required: ['kind', 'name'],
    properties: { ...properties, kind: MERGED_SHAPES[kind].properties?.kind, environments: overrides(kind) },
  };
}

function catalog(): object {
  const { properties, ...rest } = asWritten(MERGED_SHAPES.Catalog, true);
  const fields = Object.keys(MERGED_SHAPES.Job.properties ?? {}).filter((field) => !NOT_IN_DEFAULTS.includes(field));
  return {
    ...rest,
    required: MERGED_SHAPES.Catalog.required,
    properties: {
      ...properties,
      kind: MERGED_SHAPES.Catalog.properties?.kind,
      defaults: { description: DEFAULTS_DESCRIPTION, ...layer('job.json', [...fields, 'environments']) },
    },
  };
}

function overrides(kind: Kind): object {
  const fields = Object.keys(MERGED_SHAPES[kind].properties ?? {}).filter((field) => !NOT_IN_OVERRIDES.includes(field));
  return { description: OVERRIDES_DESCRIPTION, type: ['object', 'null'], additionalProperties: layer('', fields) };
}

function layer(file: string, fields: string[]): object {
  return {
    type: ['object', 'null'],
    properties: Object.fromEntries(fields.map((field) => [field, { $ref: `${file}#/properties/${field}` }])),
    additionalProperties: false,
  };
}

/** `merges` is false inside a list, which is always written whole. */
function asWritten(shape: Shape, merges: boolean): Shape {
  const { expected, shorthand, exactlyOneOf, prose, required, pattern, propertyNames, ...rest } = mapChildren(
    shape,
    (child, role) =>
      role === 'field' ? orNull(asWritten(child, merges)) : asWritten(child, role === 'option' && merges),
  );
  const written: Shape & { patternErrorMessage?: string } = rest;
  if (required?.length && !merges) written.required = required;
  if (propertyNames) written.propertyNames = { pattern: propertyNames.pattern };
  if (shape.type === 'string' && !shape.enum)
    written.type = pattern ? ['string', 'number'] : ['string', 'number', 'boolean'];
  if (pattern) Object.assign(written, { pattern: `${pattern}|\\$\\{\\{`, patternErrorMessage: `Must be ${expected}.` });
  if (!shorthand) return written;
  const { description, ...long } = written;
  return { description, anyOf: [shorthand, long] };
}

function orNull(shape: Shape): Shape {
  if (shape.anyOf) return { ...shape, anyOf: [...shape.anyOf, { type: 'null' }] };
  return { ...shape, type: [shape.type ?? [], 'null'].flat(), ...(shape.enum && { enum: [...shape.enum, null] }) };
}
