import type { HiveType } from '@runyard/core';

/**
 * A table's value in JSON. What a JSON number would round is text: a decimal, and an integer beyond 2^53. So are
 * dates, timestamps (in UTC), `NaN` and the infinities, and binary (in base64).
 */
export type CellValue = null | boolean | number | string | CellValue[] | { [field: string]: CellValue };

export type Row = Record<string, CellValue>;

const INTEGER_TYPE = /^(?:tinyint|smallint|int|bigint)$/;
const NUMBER = /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|NaN|Infinity)$/i;

/** Walks a nested value by its type. `leaf` gives the primitives, which each format holds in its own way. */
export function valueOf(
  raw: unknown,
  type: HiveType | undefined,
  leaf: (raw: unknown, type: string) => CellValue,
): CellValue {
  if (raw === null || raw === undefined || type === undefined) return null;
  if (type.kind === 'primitive') return leaf(raw, type.name);
  if (typeof raw !== 'object') return null;
  switch (type.kind) {
    case 'array':
      return Array.from(raw as ArrayLike<unknown>, (element) => valueOf(element, type.element, leaf));
    case 'map':
      return Object.fromEntries(Object.entries(raw).map(([key, value]) => [key, valueOf(value, type.value, leaf)]));
    case 'struct': {
      const fields = new Map(Object.entries(raw).map(([name, value]) => [name.toLowerCase(), value as unknown]));
      return Object.fromEntries(type.fields.map(({ name, type }) => [name, valueOf(fields.get(name), type, leaf)]));
    }
  }
}

/** Text as a value of a primitive type. As in Hive, text that is not of the type is null. */
export function parseValue(text: string, type: string): CellValue {
  if (INTEGER_TYPE.test(type)) return /^[+-]?\d+$/.test(text) ? integerValue(BigInt(text)) : null;
  if (type === 'float' || type === 'double') return NUMBER.test(text) ? numberValue(Number(text)) : null;
  if (type === 'boolean') return /^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : null;
  if (type.startsWith('decimal')) return NUMBER.test(text) ? text : null;
  return text === '' && (type === 'date' || type === 'timestamp') ? null : text;
}

export function integerValue(integer: bigint): CellValue {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : String(integer);
}

export function numberValue(number: number): CellValue {
  return Number.isFinite(number) ? number : String(number);
}
