import { CST, Document, isCollection, isScalar, Lexer, type Node, visit, type YAMLMap, type YAMLSeq } from 'yaml';
import type { Fields } from './outcome.ts';

const LONGEST_INLINE = 72;
/** Maps of settings read best one to a line, however short. */
const ONE_TO_A_LINE = ['spark', 'hive', 'conf', 'properties', 'environments'];

/** A definition as a person would lay it out: short lists and maps on one line, and no needless quotes. */
export function writeYaml(definition: Fields): string {
  const document = new Document(definition, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value }) {
      const field = isScalar(key) ? String(key.value) : '';
      if (isCollection(value) && !ONE_TO_A_LINE.includes(field)) value.flow = fitsInline(value);
      if (['conf', 'properties', 'args'].includes(field) && isCollection(value)) unquote(value);
    },
  });
  const text = document.toString({
    lineWidth: 0,
    singleQuote: true,
    blockQuote: false,
    doubleQuotedMinMultiLineLength: Infinity,
  });
  return withTightBrackets(text);
}

/** The library pads `[ a ]` whenever it pads `{ a: b }`. Going by its tokens leaves quoted text alone. */
function withTightBrackets(text: string): string {
  const markers: string[] = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];
  const tokens = [...new Lexer().lex(text)].filter((token) => !markers.includes(token));
  return tokens.filter((token, at) => token !== ' ' || (tokens[at - 1] !== '[' && tokens[at + 1] !== ']')).join('');
}

function fitsInline(collection: YAMLMap | YAMLSeq): boolean {
  const plain = collection.toJSON() as object;
  const isFlat = Object.values(plain).every((value) => typeof value !== 'object' || value === null);
  const text = JSON.stringify(plain);
  return isFlat && text.length <= LONGEST_INLINE && !text.includes('\\n');
}

/** Text is read as typed, so `8` and `true` need no quotes. */
function unquote(settings: Node): void {
  visit(settings, {
    Scalar(role, scalar) {
      const { value } = scalar;
      if (role !== 'key' && typeof value === 'string' && /^(true|false|0|[1-9]\d{0,14})$/.test(value)) {
        scalar.value = JSON.parse(value);
      }
    },
  });
}
