import Type, { type TProperties, type TSchema, type TSchemaOptions } from 'typebox';

// The building blocks of the three schemas. Only the generator and tests run this folder's schemas: typebox is slow
// to load. `expected` finishes the sentence "… must be", for a value that misses its pattern.

export function text(description: string, options: TSchemaOptions = {}): Type.TString {
  return Type.String({ description, ...options });
}

export function spelled(pattern: string, expected: string): typeof text {
  return (description, options) => text(description, { pattern, expected, ...options });
}

export function flag(description: string, byDefault?: boolean): Type.TBoolean {
  return Type.Boolean({ description, default: byDefault });
}

export function count(
  description: string,
  options: TSchemaOptions & { minimum: number; maximum?: number },
): Type.TInteger {
  return Type.Integer({ description, ...options });
}

export function choice<const Value extends string>(
  values: Value[],
  description: string,
  byDefault?: NoInfer<Value>,
): Type.TUnsafe<Value> {
  return Type.Unsafe<Value>({ type: 'string', enum: values, description, default: byDefault });
}

export function listOf<Item extends TSchema>(
  item: Item,
  description: string,
  options: TSchemaOptions = {},
): Type.TArray<Item> {
  return Type.Array(item, { description, ...options });
}

/** A map whose keys the user chooses. */
export function mapOf<Value extends TSchema>(
  value: Value,
  description: string,
  options: TSchemaOptions = {},
): Type.TUnsafe<Record<string, Type.Static<Value>>> {
  return Type.Unsafe<Record<string, Type.Static<Value>>>({
    type: 'object',
    additionalProperties: value,
    description,
    ...options,
  });
}

export function texts(description: string, example: string[]): Type.TArray<Type.TString> {
  return listOf(Type.String(), description, { examples: [example] });
}

export function textMap(
  description: string,
  example: Record<string, string>,
  options: TSchemaOptions = {},
): Type.TUnsafe<Record<string, string>> {
  return mapOf(Type.String(), description, { examples: [example], ...options });
}

type Block<Required extends TProperties, Optional extends TProperties> = {
  [Key in keyof Required]: Type.Static<Required[Key]>;
} & { [Key in keyof Optional]?: Type.Static<Optional[Key]> };

/** A map of known fields. */
export function block<Required extends TProperties, Optional extends TProperties>(
  description: string,
  required: Required,
  optional: Optional,
  options: TSchemaOptions = {},
): Type.TUnsafe<Block<Required, Optional>> {
  return Type.Unsafe<Block<Required, Optional>>({
    type: 'object',
    description,
    required: Object.keys(required),
    properties: { ...required, ...optional },
    additionalProperties: false,
    ...options,
  });
}

export const name = spelled(
  '^[A-Za-z0-9][A-Za-z0-9._-]*$',
  'a name of letters, digits, ".", "_" and "-" that starts with a letter or digit',
);

export const identifier = spelled(
  '^[A-Za-z_][A-Za-z0-9_-]*$',
  'a name of letters, digits, "_" and "-" that starts with a letter or "_"',
);

export const duration = spelled(
  '^(0|(?=\\d)(\\d{1,5}d ?)?(\\d{1,6}h ?)?(\\d{1,7}m ?)?(\\d{1,9}s)?)$',
  'a duration such as 90s, 30m, 1h30m or 7d',
);

export const roleArn = spelled(
  '^arn:aws[a-z-]*:iam::\\d{12}:role/[\\x21-\\x7e]+$',
  "a role's ARN, such as arn:aws:iam::111122223333:role/jobs",
);

export const enabled = flag('With `false`, the definition is left out. Mostly set under `environments`.', true);

export const renamedFrom = name('The former name, so that history and resources carry over.');
