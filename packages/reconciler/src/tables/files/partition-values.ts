import type { Column } from '@runyard/core';
import { UnfitOutput } from '../checks/unfit-output.ts';
import { NULL_PARTITION } from '../hive-path.ts';

const MAX_VALUE_LENGTH = 1024;
const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

/**
 * Glue stores any text as a partition's value, and one that does not parse then fails other people's queries.
 * Returns a spelling that is equal for equal values, such as `7` for `07`.
 */
export function checkPartitionValue(key: Column, value: string): string {
  if (value.length === 0 || value.length > MAX_VALUE_LENGTH) {
    throw new UnfitOutput(
      `has a value of ${value.length} characters for the partition key ${key.name}. Glue takes 1 to ${MAX_VALUE_LENGTH}.`,
    );
  }
  if (/^(string$|(var)?char\()/.test(key.type)) return value;
  if (value === NULL_PARTITION) {
    throw new UnfitOutput(
      `has rows whose partition key ${key.name} is null. Glue cannot filter on a key of type ${key.type} that holds a ` +
        'null: fill it in or leave those rows out, or make the key a string.',
    );
  }
  const parsed = parse(key.type, value);
  if (parsed === undefined) {
    throw new UnfitOutput(`has the partition ${key.name}=${JSON.stringify(value)}, which is not of type ${key.type}.`);
  }
  return parsed;
}

function parse(type: string, value: string): string | undefined {
  const bits = INTEGER_BITS[type];
  if (bits !== undefined) {
    if (!/^[+-]?\d+$/.test(value)) return undefined;
    const number = BigInt(value);
    return BigInt.asIntN(bits, number) === number ? String(number) : undefined;
  }
  const decimal = /^decimal\((\d+),(\d+)\)$/.exec(type);
  if (decimal) return parseDecimal(value, Number(decimal[1]), Number(decimal[2]));
  switch (type) {
    case 'boolean':
      return /^(true|false)$/i.test(value) ? value.toLowerCase() : undefined;
    case 'float':
    case 'double':
      return /^([+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|Infinity)|NaN)$/.test(value) ? String(Number(value)) : undefined;
    case 'date':
      return isDate(value) ? value : undefined;
    case 'timestamp': {
      const day = /^(.{10}) ([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,9})?$/.exec(value)?.[1];
      return day !== undefined && isDate(day) ? value.replace(/(\.\d*?)0*$/, '$1').replace(/\.$/, '') : undefined;
    }
    default:
      return value;
  }
}

function parseDecimal(value: string, precision: number, scale: number): string | undefined {
  const match = /^([+-]?)(?=\.?\d)0*(\d*)(?:\.(\d*?)0*)?$/.exec(value);
  if (!match) return undefined;
  const [, sign, whole = '', fraction = ''] = match;
  if (whole.length > precision - scale || fraction.length > scale) return undefined;
  return `${sign === '-' ? '-' : ''}${whole}.${fraction}`;
}

function isDate(text: string): boolean {
  const time = Date.parse(`${text}T00:00:00Z`);
  return /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}
