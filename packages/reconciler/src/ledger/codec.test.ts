import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { decode, encode, UnreadableDocument } from './codec.ts';

const Old = v.looseObject({ minutes: v.number() });
const FORMAT = {
  schema: v.object({ ms: v.number() }),
  migrations: [
    (document) => ({ seconds: v.parse(Old, document).minutes * 60 }),
    (document) => ({ ms: document.seconds * 1000 }),
  ],
};
const read = (document: object) => decode(FORMAT, JSON.stringify({ writeId: 'w', ...document }), 'here');

describe('a document', () => {
  it.each([
    { formatVersion: 1, minutes: 2 },
    { formatVersion: 2, seconds: 120 },
    { formatVersion: 3, ms: 120_000 },
  ])('goes through the migrations from its own version on: %o', (document) => {
    expect(read(document)).toEqual({ writeId: 'w', value: { ms: 120_000 } });
  });

  it('is written in the last version', () => {
    expect(JSON.parse(encode(FORMAT, { writeId: 'w', value: { ms: 1 } }))).toEqual({
      formatVersion: 3,
      writeId: 'w',
      ms: 1,
    });
  });

  it('is not written past 64 MB', () => {
    const format = { schema: v.object({ text: v.string() }), migrations: [] };
    const write = (megabytes: number) =>
      encode(format, { writeId: 'w', value: { text: 'é'.repeat(megabytes * 2 ** 19) } });
    expect(write(63)).toContain('é');
    expect(() => write(64)).toThrow('larger than the limit of 64 MB');
  });

  it.each([
    [{ formatVersion: 4, ms: 1 }, /format 4, which is newer than this Runyard's format 3/],
    [{ formatVersion: 0, ms: 1 }, /damaged at formatVersion/],
    [{ formatVersion: 1, ms: 1 }, /damaged at minutes/],
    [{ formatVersion: 2 }, /damaged at ms/],
  ])('is refused as %o', (document, message) => {
    expect(() => read(document)).toThrow(UnreadableDocument);
    expect(() => read(document)).toThrow(message);
  });
});
