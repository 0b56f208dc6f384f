// Secrets as programs print them. These are only masked: `findSecrets` also decides which catalogs are refused.
import type { FoundSecret } from './find.ts';
import { isReference, secrecyOfName } from './names.ts';

/** It ends like a secret's name, so that a harmless pair does not swallow the secret that follows it. */
const NAME = String.raw`(?<![\w.-])(?<name>[\w.-]+)(?<=pass(?:word|wd|phrase)?|pwd|token|key|secret)`;

/** Where a shape has a `name`, that has to be a secret's. */
const SHAPES = [
  String.raw`jdbc:oracle:\w+:[^\s/:@]+/(?<value>\S{1,200})@`,
  String.raw`authorization\\?["']?[ \t]*[:=][ \t]*\\?["']?(?:bearer|basic|token) +(?<value>[\w.~+/=-]+)`,
  String.raw`[?&](?:x-amz-signature|x-goog-signature|signature|sig)=(?<value>[^\s&"']+)`,
  // A JSON Web Token.
  String.raw`(?<![\w-])(?<value>eyJ[\w-]+\.eyJ[\w-]+\.[\w-]+)`,
  String.raw`fs\.azure\.account\.key\.[\w.-]+["']?[ \t]*[=:,][ \t]*["']?(?<value>[^\s"']+)`,
  // Scala's maps, and the pairs of SparkConf.getAll.
  String.raw`${NAME} -> (?<value>[^\r\n]{0,2000}?)(?=, [\w.-]+ -> |\)(?:\s|$)|$)`,
  String.raw`\((?<quote>["']?)${NAME}\k<quote>, ?\k<quote>(?<value>[^\r\n]{0,2000}?)\k<quote>\)`,
  // JSON inside JSON.
  String.raw`${NAME}\\": ?\\"(?<value>[^\r\n]{0,2000}?)\\"`,
  // Python's bytes, and SQL's OPTIONS.
  String.raw`${NAME}(?:["']?(?:=|: )b| )'(?<value>[^'\r\n]*)'`,
  // ODBC.
  String.raw`${NAME}=\{(?<value>[^}\r\n]{0,2000})\}`,
].map((source) => new RegExp(source, 'dgim'));

const MAY_HOLD_ONE = /pass|pwd|token|key|secret|jdbc:oracle|authorization|sig(?:nature)?=|eyJ/i;

export function findPrintedSecrets(text: string): Pick<FoundSecret, 'start' | 'end'>[] {
  if (!MAY_HOLD_ONE.test(text)) return [];
  return SHAPES.flatMap((shape) =>
    [...text.matchAll(shape)].flatMap(({ groups: { name, value = '' } = {}, indices }) => {
      const [start = 0, end = 0] = indices?.groups?.value ?? [];
      const isSecret =
        (name === undefined || secrecyOfName(name) === 'sure' || /^pwd$/i.test(name)) && !isReference(value);
      return isSecret ? { start, end } : [];
    }),
  );
}
