import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseDocument, stringify } from 'yaml';
import type { YamlNode } from './nodes.ts';
import { readYaml } from './read.ts';

const text = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'ab 0.-:#,[]{}*&!\'"\\\né東') }),
  fc.constantFrom('012', '1.10', 'no', '${{ run.date }}', '*/2 * * * *', 'a\n---\nb'),
);
const key = fc.stringMatching(/^[a-z][a-z. :-]{0,6}$/);
const { map } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, text, fc.array(tie('value'), { maxLength: 4 }), tie('map')),
  map: fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
}));
const style = fc.record({
  collectionStyle: fc.constantFrom('block', 'flow'),
  defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_DOUBLE', 'QUOTE_SINGLE'),
  lineWidth: fc.constantFrom(0, 40),
});

function plain(node: YamlNode): unknown {
  if (node.kind === 'scalar') return node.text;
  if (node.kind === 'list') return node.items.map(plain);
  return Object.fromEntries([...node.fields].map(([name, field]) => [name, plain(field)]));
}

it('reads the same values as an independent parser, in every style and with aliases', () => {
  fc.assert(
    fc.property(map, style, (value, options) => {
      // The same object twice makes an anchor and an alias.
      const written = stringify({ first: value, second: value }, options);
      const theirs = parseDocument(written, { schema: 'failsafe' });
      // Now and then the library cannot read what it wrote itself.
      fc.pre(theirs.errors.length === 0);
      const { documents, problems } = readYaml('a.yaml', Buffer.from(written));
      expect(problems.map(({ message }) => message)).toEqual([]);
      expect(documents.map(plain)).toEqual([theirs.toJS()]);
    }),
    { seed: 1, numRuns: 500 },
  );
});
