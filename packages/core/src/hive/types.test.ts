import { describe, expect, it } from 'vitest';
import type { Format } from './column.ts';
import { compareColumns } from './compare-columns.ts';
import { canonicalType } from './hive-type.ts';

describe('Hive types', () => {
  it.each([
    ['LONG', 'bigint'],
    ['Double Precision', 'double'],
    ['numeric( 10, 2 )', 'decimal(10,2)'],
    ['decimal', 'decimal(10,0)'],
    ['MAP<STRING, ARRAY<Integer>>', 'map<string,array<int>>'],
    ['struct<`userId`: long, `a b` varchar(3)>', 'struct<userid:bigint,`a b`:varchar(3)>'],
  ])('spells %s as %s', (text, canonical) => {
    expect(canonicalType(text)).toBe(canonical);
    expect(canonicalType(canonical)).toBe(canonical);
  });

  it.each([
    '',
    'text',
    'int(4)',
    'varchar',
    'decimal(39,0)',
    'decimal(2,3)',
    'array<int',
    'map<array<int>,int>',
    'struct<>',
    'struct<a:int,A:int>',
  ])('does not take "%s" for one', (text) => expect(canonicalType(text)).toBeUndefined());

  it('refuses endless nesting without running out of stack', () => {
    expect(canonicalType('array<'.repeat(50_000))).toBeUndefined();
  });
});

describe('a change of schema', () => {
  const columns = (text: string) =>
    text.split(' ').map((each) => ({ name: each.split('=')[0] ?? '', type: each.split('=')[1] ?? 'int' }));

  it.each<[string, string, Format, Record<string, boolean>]>([
    ['a b', 'A b=integer', 'csv', {}],
    ['a b', 'a b c', 'csv', { c: false }],
    ['a b', 'a c b', 'parquet', { c: false }],
    ['a b', 'a c b', 'json', { c: true }],
    ['a b', 'b a', 'orc', {}],
    ['a b', 'b a', 'csv', { a: true, b: true }],
    ['a b', 'a', 'parquet', { b: true }],
    ['a b=bigint', 'a=bigint b', 'parquet', { a: false, b: true }],
    ['a=varchar(3) b=string', 'a=string b=varchar(3)', 'orc', { a: false, b: true }],
    ['a=struct<x:int>', 'a=struct<x:int,y:int>', 'parquet', { 'a.y': false }],
    ['a=array<struct<x:int,z:int>>', 'a=array<struct<x:int,y:int,z:int>>', 'parquet', { 'a[].y': true }],
    ['a=map<string,int>', 'a=map<string,string>', 'parquet', { 'a.value': true }],
    ['a=array<int>', 'a', 'parquet', { a: true }],
  ])('from "%s" to "%s" in %s breaks %j', (before, after, format, expected) => {
    const changes = compareColumns(columns(before), columns(after), format);
    expect(Object.fromEntries(changes.map(({ column, breaking }) => [column, breaking]))).toEqual(expected);
  });
});
