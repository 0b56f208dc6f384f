import { UserError } from '@runyard/core';
import { SPARK_KEY, workerKey } from '../spark-keys.ts';

// The service takes options as one string, and documents no grammar for it. All that is known is that white space
// separates words and that double quotes hold a value together.

/** The options of `spark-submit` that are another spelling of a setting. */
export const SETTING_BY_OPTION = new Map<string, string>([
  ['--jars', SPARK_KEY.jars],
  ['--py-files', SPARK_KEY.pyFiles],
  ['--files', SPARK_KEY.files],
  ['--archives', SPARK_KEY.archives],
  ['--packages', SPARK_KEY.packages],
  ['--exclude-packages', 'spark.jars.excludes'],
  ['--repositories', 'spark.jars.repositories'],
  ['--driver-cores', workerKey('driver', 'cores')],
  ['--driver-memory', workerKey('driver', 'memory')],
  ['--executor-cores', workerKey('executor', 'cores')],
  ['--executor-memory', workerKey('executor', 'memory')],
  ['--num-executors', SPARK_KEY.instances],
  ['--driver-java-options', 'spark.driver.extraJavaOptions'],
  ['--driver-library-path', 'spark.driver.extraLibraryPath'],
  ['--driver-class-path', 'spark.driver.extraClassPath'],
  ['--name', 'spark.app.name'],
]);

/** Whether the service is known to hand this value on unchanged from the string. */
export function survivesParameters(value: string): boolean {
  return !/["'`$\\]|[^\S ]/.test(value);
}

export function joinParameters(words: string[]): string {
  return words.map(quote).join(' ');
}

/** Quotes only where needed, and of `key=value` only the value, which is the form known to work. */
function quote(word: string): string {
  if (/^[^\s"'\\]+$/.test(word)) return word;
  const key = /^[^\s"'\\=]+=/.exec(word)?.[0] ?? '';
  return `${key}"${word.slice(key.length).replace(/["\\]/g, '\\$&')}"`;
}

/** The inverse of `joinParameters`. It also reads what people write by hand: single quotes and continued lines. */
export function splitParameters(text: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  const pieces = /(\s+|\\\r?\n)|"((?:[^"\\]|\\.)*)"|'([^']*)'|\\(["' ])|([^\s"'\\]+|\\)|(["'])/gs;
  for (const [, space, doubleQuoted, singleQuoted, escaped, plain, unclosed] of text.matchAll(pieces)) {
    if (unclosed) throw new UserError(`The parameters open a ${unclosed} that is never closed.`);
    if (space === undefined) {
      word = (word ?? '') + (doubleQuoted?.replace(/\\(["\\])/g, '$1') ?? singleQuoted ?? escaped ?? plain ?? '');
    } else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}

export interface SparkParameters {
  class?: string;
  /** Every `--conf`, and every option that stands for a setting. */
  conf: Record<string, string>;
  /** The words that are neither. */
  unknown: string[];
}

/** Reads options as `spark-submit` does: the last of a repeated one counts, and an option beats its `--conf`. */
export function parseSparkParameters(text = ''): SparkParameters {
  const conf = new Map<string, string>();
  const options = new Map<string, string>();
  const takes = (option: string): boolean =>
    ['--conf', '-c', '--class'].includes(option) || SETTING_BY_OPTION.has(option);
  const { pairs, unknown } = readOptions(text, takes);
  let mainClass: string | undefined;
  for (const [option, value] of pairs) {
    const setting = SETTING_BY_OPTION.get(option);
    if (setting) options.set(setting, value);
    else if (option === '--class') mainClass = value;
    else conf.set(...splitAssignment(option, value));
  }
  return {
    ...(mainClass !== undefined && { class: mainClass }),
    conf: Object.fromEntries([...conf, ...options]),
    unknown,
  };
}

/** Pairs each option that `takes` a value with it, whether a space or `=` lies between them. */
export function readOptions(
  text: string,
  takes: (option: string) => boolean,
): { pairs: [option: string, value: string][]; unknown: string[] } {
  const pairs: [string, string][] = [];
  const unknown: string[] = [];
  const words = splitParameters(text).values();
  for (const word of words) {
    const [, option = word, attached] = /^(--[^=]+)=(.*)$/s.exec(word) ?? [];
    if (!takes(option)) {
      unknown.push(word);
      continue;
    }
    const value = attached ?? words.next().value;
    if (value === undefined) throw new UserError(`The parameters end with ${option}, which needs a value.`);
    pairs.push([option, value]);
  }
  return { pairs, unknown };
}

export function splitAssignment(option: string, text: string): [key: string, value: string] {
  const at = text.indexOf('=');
  if (at < 1) throw new UserError(`The parameters have a ${option} that is not followed by key=value.`);
  return [text.slice(0, at), text.slice(at + 1)];
}
