export type HiveType =
  | { kind: 'primitive'; /** With its parameters: `bigint`, `decimal(10,2)`. */ name: string }
  | { kind: 'array'; element: HiveType }
  | { kind: 'map'; key: HiveType; value: HiveType }
  | { kind: 'struct'; fields: { name: string; type: HiveType }[] };

export const PRIMITIVE_TYPES = [
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'string',
  'binary',
  'date',
  'timestamp',
];

/** Spark's and standard SQL's names for the same types. */
const ALIASES = new Map([
  ['bool', 'boolean'],
  ['byte', 'tinyint'],
  ['short', 'smallint'],
  ['integer', 'int'],
  ['long', 'bigint'],
  ['real', 'float'],
  ['dec', 'decimal'],
  ['numeric', 'decimal'],
]);

const LONGEST = new Map([
  ['char', 255],
  ['varchar', 65_535],
]);
const MAX_PRECISION = 38;
const MAX_DEPTH = 100;

/** A type as Glue stores it: lower case, no spaces, no aliases. `undefined` if the text is not a type. */
export function canonicalType(text: string): string | undefined {
  if (PRIMITIVE_TYPES.includes(text)) return text;
  const type = parseType(text);
  return type && formatType(type);
}

export function parseType(text: string): HiveType | undefined {
  const tokens = text.toLowerCase().match(/`[^`]+`|[^\s<>(),:`]+|\S/g) ?? [];
  const reader = new TypeReader(tokens);
  const type = reader.type(0);
  return reader.atEnd() ? type : undefined;
}

export function formatType(type: HiveType): string {
  switch (type.kind) {
    case 'primitive':
      return type.name;
    case 'array':
      return `array<${formatType(type.element)}>`;
    case 'map':
      return `map<${formatType(type.key)},${formatType(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${quoteField(field.name)}:${formatType(field.type)}`).join(',')}>`;
  }
}

function quoteField(name: string): string {
  return /[\s<>(),:]/.test(name) ? `\`${name}\`` : name;
}

class TypeReader {
  readonly #tokens: string[];
  #at = 0;

  constructor(tokens: string[]) {
    this.#tokens = tokens;
  }

  atEnd(): boolean {
    return this.#at === this.#tokens.length;
  }

  type(depth: number): HiveType | undefined {
    const word = this.#next();
    if (!this.#take('<')) return this.#primitive(ALIASES.get(word) ?? word);
    const type = depth < MAX_DEPTH ? this.#nested(word, depth + 1) : undefined;
    return this.#take('>') ? type : undefined;
  }

  #nested(word: string, depth: number): HiveType | undefined {
    if (word === 'struct') return this.#struct(depth);
    const first = this.type(depth);
    if (word === 'array') return first && { kind: 'array', element: first };
    if (word !== 'map' || first?.kind !== 'primitive' || !this.#take(',')) return undefined;
    const value = this.type(depth);
    return value && { kind: 'map', key: first, value };
  }

  #struct(depth: number): HiveType | undefined {
    const fields = new Map<string, HiveType>();
    do {
      const token = this.#next();
      const name = token.replaceAll('`', '');
      // Spark's DDL may leave the colon out.
      this.#take(':');
      const type = this.type(depth);
      if (!type || /^[<>(),:`]?$/.test(token) || fields.has(name)) return undefined;
      fields.set(name, type);
    } while (this.#take(','));
    return { kind: 'struct', fields: [...fields].map(([name, type]) => ({ name, type })) };
  }

  #primitive(word: string): HiveType | undefined {
    if (word === 'double') this.#take('precision');
    if (PRIMITIVE_TYPES.includes(word)) return { kind: 'primitive', name: word };
    const numbers = this.#parameters();
    if (!numbers) return undefined;
    if (word === 'decimal') {
      const [precision = 10, scale = 0] = numbers;
      const valid = numbers.length <= 2 && precision >= 1 && precision <= MAX_PRECISION && scale <= precision;
      return valid ? { kind: 'primitive', name: `decimal(${precision},${scale})` } : undefined;
    }
    const [length = 0] = numbers;
    const valid = numbers.length === 1 && length >= 1 && length <= (LONGEST.get(word) ?? 0);
    return valid ? { kind: 'primitive', name: `${word}(${length})` } : undefined;
  }

  #parameters(): number[] | undefined {
    if (!this.#take('(')) return [];
    const numbers: number[] = [];
    do {
      const token = this.#next();
      if (!/^\d+$/.test(token)) return undefined;
      numbers.push(Number(token));
    } while (this.#take(','));
    return this.#take(')') ? numbers : undefined;
  }

  #next(): string {
    return this.#tokens[this.#at++] ?? '';
  }

  #take(token: string): boolean {
    if (this.#tokens[this.#at] !== token) return false;
    this.#at++;
    return true;
  }
}
