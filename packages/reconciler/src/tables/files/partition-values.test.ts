import { describe, expect, it } from 'vitest';
import { NULL_PARTITION } from '../hive-path.ts';
import { checkPartitionValue } from './partition-values.ts';

const check = (type: string, value: string) => checkPartitionValue({ name: 'k', type }, value);

describe("a partition's value", () => {
  it.each([
    ['tinyint', ['-128', '127', '07'], ['128', '1.0', 'null', ' 1']],
    ['bigint', ['9223372036854775807'], ['9223372036854775808']],
    ['boolean', ['true', 'FALSE'], ['yes', '1']],
    ['double', ['1.5', '-1.0E-7', 'NaN', '-Infinity'], ['1,5', '0x10', '.']],
    ['decimal(4,2)', ['12.34', '-0.5', '0', '012.300'], ['123', '1.234', '.', '1e1']],
    ['date', ['2024-02-29'], ['2026-02-29', '2026-1-1', '20260101']],
    ['timestamp', ['2026-12-01 02:30:00', '2026-12-01 02:30:00.5'], ['2026-12-01T02:30:00Z', '2026-12-01 24:00:00']],
  ])('has to parse as %s', (type, good, bad) => {
    for (const value of good) expect(() => check(type, value), value).not.toThrow();
    for (const value of bad) expect(() => check(type, value), value).toThrow(`is not of type ${type}`);
  });

  it('is one value however it is spelled, unless it is text', () => {
    expect(check('int', '07')).toBe(check('int', '7'));
    expect(check('decimal(4,2)', '1.50')).toBe(check('decimal(4,2)', '01.5'));
    expect(check('timestamp', '2026-12-01 02:30:00.0')).toBe(check('timestamp', '2026-12-01 02:30:00'));
    expect(check('string', '07')).not.toBe(check('string', '7'));
  });

  it('may be null only for text', () => {
    expect(check('varchar(5)', NULL_PARTITION)).toBe(NULL_PARTITION);
    expect(() => check('int', NULL_PARTITION)).toThrow('partition key k is null');
  });

  it("has a length within Glue's limits", () => {
    expect(check('string', 'x'.repeat(1024))).toHaveLength(1024);
    for (const value of ['', 'x'.repeat(1025)]) expect(() => check('string', value)).toThrow('Glue takes 1 to 1024');
  });
});
