import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { escapePartitionValue, NULL_PARTITION, partitionPath, unescapePartitionValue } from './hive-path.ts';

const SEEDED = { seed: 1, numRuns: 2000 };
const awkward = fc.constantFrom('%', '%2F', '%25', '/', '=', '+', ' ', '..', '\n', '}', 'é', '日', '😀');
const values = fc.string({ minLength: 1, unit: fc.oneof(awkward, fc.string({ unit: 'binary-ascii', minLength: 1 })) });

describe('partition folders', () => {
  it('escapes the characters that Hive does, and no others', () => {
    expect(escapePartitionValue('"#%\'*/:=?\\{[]^\n\u007f')).toBe('%22%23%25%27%2A%2F%3A%3D%3F%5C%7B%5B%5D%5E%0A%7F');
    expect(escapePartitionValue('a b+c}Zürich&,')).toBe('a b+c}Zürich&,');
    expect(escapePartitionValue('')).toBe(NULL_PARTITION);
  });

  it('leaves a percent sign that starts no escape', () => {
    expect(unescapePartitionValue('100% a+b %zz %2f %2')).toBe('100% a+b %zz / %2');
  });

  it('gives every value back', () => {
    fc.assert(
      fc.property(values, (value) => unescapePartitionValue(escapePartitionValue(value)) === value),
      SEEDED,
    );
  });

  it('makes one folder for each key, whatever the values hold', () => {
    fc.assert(
      fc.property(values, values, (first, second) => {
        const folders = partitionPath(['a', 'b'], [first, second]).split('/');
        expect(folders.map((folder) => folder.split('=').map(unescapePartitionValue))).toEqual([
          ['a', first],
          ['b', second],
        ]);
      }),
      SEEDED,
    );
    expect(partitionPath([], [])).toBe('');
  });
});
