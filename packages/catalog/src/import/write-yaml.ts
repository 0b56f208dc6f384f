import { Document, isCollection, isScalar, type Node, visit, type YAMLMap, type YAMLSeq } from 'yaml';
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
      if (field === 'conf' && isCollection(value)) unquote(value);
    },
  });
  return document.toString({
    lineWidth: 0,
    singleQuote: true,
    blockQuote: false,
    doubleQuotedMinMultiLineLength: Infinity,
  });
}

function fitsInline(collection: YAMLMap | YAMLSeq): boolean {
  const plain = collection.toJSON() as object;
  const isFlat = Object.values(plain).every((value) => typeof value !== 'object' || value === null);
  const text = JSON.stringify(plain);
  return isFlat && text.length <= LONGEST_INLINE && !text.includes('\\n');
}

/** A setting's value is read as typed, so `8` and `true` need no quotes. */
function unquote(settings: Node): void {
  visit(settings, {
    Scalar(role, scalar) {
      const { value } = scalar;
      if (role === 'value' && typeof value === 'string' && /^(true|false|0|[1-9]\d{0,14})$/.test(value)) {
        scalar.value = JSON.parse(value);
      }
    },
  });
}
