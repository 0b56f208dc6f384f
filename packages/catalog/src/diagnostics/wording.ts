import { suggest } from '@runyard/core';
import type { Path } from '../yaml/nodes.ts';

/** ` Did you mean "x"?`, or nothing when no candidate is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const near = suggest(name, candidates);
  return near === undefined ? '' : ` Did you mean "${near}"?`;
}

/** The nearest candidate or, failing that, all of them while they are few. */
export function nearestOrAll(name: string, candidates: Iterable<string>): string {
  const all = [...candidates];
  return didYouMean(name, all) || (all.length > 0 && all.length <= 12 ? ` Use ${quotedList(all, 'or')}.` : '');
}

/** `"a", "b" or "c"`. */
export function quotedList(words: readonly string[], conjunction: 'and' | 'or'): string {
  const quoted = words.map((word) => `"${word}"`);
  return quoted.length < 2 ? quoted.join('') : `${quoted.slice(0, -1).join(', ')} ${conjunction} ${quoted.at(-1)}`;
}

/** `spark.args[2]`. */
export function formatPath(path: Path): string {
  return path.map((key, at) => (typeof key === 'number' ? `[${key}]` : at === 0 ? key : `.${key}`)).join('');
}

export function asSentence(problem: string): string {
  return /[.?]$/.test(problem) ? problem : `${problem}.`;
}
