import type { SourceText } from '../yaml/source.ts';

/** `# runyard-ignore RULE: reason`. In SQL it starts with `--`. */
export interface IgnoreComment {
  rules: string[];
  reason: string;
  offset: number;
}

const COMMENT = /(?<=^|\s)(?:#|--) ?runyard-ignore\b([^:\n]*)(?::(.*))?/gm;

export function ignoreCommentsIn(text: string): IgnoreComment[] {
  if (!text.includes('runyard-ignore')) return [];
  return [...text.matchAll(COMMENT)].map(({ 1: rules = '', 2: reason = '', index }) => ({
    rules: rules.split(/[\s,]+/).filter(Boolean),
    reason: reason.trim(),
    offset: index,
  }));
}

/** Whether a comment on a line, or among the comments right above it, silences a rule and says why. */
export function isIgnored(source: SourceText, line: number, rule: string): boolean {
  for (let at = line; ; at--) {
    const text = source.lineAt(at);
    if (text === undefined || (at < line && !/^\s*(#|-- ?\w)/.test(text))) return false;
    if (ignoreCommentsIn(text).some(({ rules, reason }) => reason !== '' && rules.includes(rule))) return true;
  }
}
