import { parquetSchema, type SchemaElement } from 'hyparquet';
import { describe, expect, it } from 'vitest';
import { hiveColumns } from './parquet-types.ts';

type Element = Omit<SchemaElement, 'name'> & { name?: string };

function typeOf(...elements: Element[]): string | undefined {
  const schema = [{ name: 'root', num_children: 1 }, ...elements.map((element) => ({ name: 'c', ...element }))];
  return hiveColumns(parquetSchema({ schema }))[0]?.type;
}

const INT: Element = { type: 'INT32' };
const LIST: Element = { converted_type: 'LIST', num_children: 1 };
const repeated = (name: string, children: number): Element => ({
  name,
  repetition_type: 'REPEATED',
  num_children: children,
});
const timestamp = (unit: 'MILLIS' | 'MICROS' | 'NANOS', isAdjustedToUTC = true): Element => ({
  type: 'INT64',
  logical_type: { type: 'TIMESTAMP', unit, isAdjustedToUTC },
});

describe('the Hive type of a Parquet column', () => {
  it.each<[string, ...Element[]]>([
    ['boolean', { type: 'BOOLEAN' }],
    ['float', { type: 'FLOAT' }],
    ['double', { type: 'DOUBLE' }],
    ['int', INT],
    ['tinyint', { type: 'INT32', converted_type: 'INT_8' }],
    ['smallint', { type: 'INT32', logical_type: { type: 'INTEGER', bitWidth: 16, isSigned: true } }],
    ['date', { type: 'INT32', logical_type: { type: 'DATE' } }],
    ['bigint', { type: 'INT64' }],
    ['smallint', { type: 'INT32', converted_type: 'UINT_8' }],
    ['int', { type: 'INT32', converted_type: 'UINT_16' }],
    ['bigint', { type: 'INT32', logical_type: { type: 'INTEGER', bitWidth: 32, isSigned: false } }],
    ['decimal(20,0)', { type: 'INT64', converted_type: 'UINT_64' }],
    ['string', { type: 'BYTE_ARRAY', converted_type: 'UTF8' }],
    ['string', { type: 'BYTE_ARRAY', logical_type: { type: 'ENUM' } }],
    ['string', { type: 'BYTE_ARRAY', converted_type: 'JSON' }],
    ['binary', { type: 'BYTE_ARRAY' }],
    ['binary', { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 4 }],
    ['timestamp', { type: 'INT96' }],
    ['timestamp', { type: 'INT64', converted_type: 'TIMESTAMP_MICROS' }],
    ['timestamp', timestamp('MILLIS')],
    ['timestamp', timestamp('MICROS', false)],
    ['decimal(9,0)', { type: 'INT32', converted_type: 'DECIMAL', precision: 9 }],
    ['decimal(38,4)', { type: 'FIXED_LEN_BYTE_ARRAY', logical_type: { type: 'DECIMAL', precision: 38, scale: 4 } }],
    ['array<int>', { ...INT, repetition_type: 'REPEATED' }],
    ['array<int>', LIST, repeated('list', 1), INT],
    ['array<int>', LIST, { ...INT, repetition_type: 'REPEATED' }],
    ['array<struct<a:int>>', LIST, repeated('array', 1), { ...INT, name: 'a' }],
    ['array<struct<a:int>>', LIST, repeated('c_tuple', 1), { ...INT, name: 'a' }],
    ['array<struct<a:int,b:int>>', LIST, repeated('element', 2), { ...INT, name: 'a' }, { ...INT, name: 'B' }],
    [
      'map<int,array<int>>',
      { converted_type: 'MAP', num_children: 1 },
      repeated('key_value', 2),
      INT,
      LIST,
      repeated('list', 1),
      INT,
    ],
    ['map<int,int>', { converted_type: 'MAP_KEY_VALUE', num_children: 1 }, repeated('map', 2), INT, INT],
  ])('is %s (%#)', (type, ...elements) => {
    expect(typeOf(...elements)).toBe(type);
  });

  it.each<[string, ...Element[]]>([
    ['nanosecond timestamps in the column c.at', { num_children: 1 }, { ...timestamp('NANOS'), name: 'at' }],
    ['INT64 TIME_MICROS, which has no Hive type', { type: 'INT64', converted_type: 'TIME_MICROS' }],
    ['BYTE_ARRAY DECIMAL, which has no Hive type', { type: 'BYTE_ARRAY', converted_type: 'DECIMAL', precision: 39 }],
    ['the columns id and ID', { num_children: 2 }, { ...INT, name: 'id' }, { ...INT, name: 'ID' }],
    ['"count(1)"', { ...INT, name: 'count(1)' }],
  ])('is refused for %s', (message, ...elements) => {
    expect(() => typeOf(...elements)).toThrow(message);
  });
});
