import { MAX_DEPTH } from './limits.ts';
import type { ReadProblem, SourceText } from './source.ts';

/** Names the slip behind a parser's error, which tends to describe the symptom and to point past the cause. */
export function explainSyntaxError(source: SourceText, offset: number, reason: string): ReadProblem {
  if (reason.includes('maxDepth')) {
    return { rule: 'file-limit', source, offset, message: `values nest deeper than the limit of ${MAX_DEPTH} levels.` };
  }
  const [message, at] = findCause(source.text, offset, reason);
  return { rule: 'yaml-syntax', source, offset: at, message };
}

function findCause(text: string, offset: number, reason: string): [message: string, offset: number] {
  const start = startOfLine(text, offset);
  const line = text.slice(start, start + 2000).split('\n', 1)[0] ?? '';
  const column = offset - start;

  const conflict = text.search(/^<{7} /m);
  if (conflict >= 0) return ['this file still has the markers of a merge conflict.', conflict];
  const fence = text.search(/^```/m);
  if (fence >= 0) return ['this is the fence of a Markdown code block. Remove it.', fence];
  const oddSpace = text.search(/(?<=^ {0,200}|^ {0,200}[\w.]{1,100}:)[\u00a0\u2000-\u200b\u3000]/m);
  if (oddSpace >= 0) return [oddSpaceMessage(text.charAt(oddSpace)), oddSpace];
  if (/^ *\t/.test(line))
    return ['this line is indented with a tab. YAML takes only spaces.', start + line.indexOf('\t')];
  if (/non-printable|null byte/.test(reason)) {
    return [`the control character ${codeOf(text.charAt(offset))} cannot stand in a YAML file.`, offset];
  }
  if (text.startsWith('${{', offset - 1)) {
    return ['inside { } or [ ], a value with ${{ }} needs quotes, as in "${{ run.date }}".', offset - 1];
  }
  if (/escape|hexadecimal/.test(reason)) {
    return ['between double quotes a backslash starts an escape. Use single quotes, or "/" in a path.', offset];
  }
  const reserved = /(?<=: +|- +|[[,] *)[*@`%]/.exec(line.slice(0, column + 1));
  if (reserved) {
    const example = reserved[0] === '*' ? '"*/5 * * * *"' : '"@daily" or "@acme/team"';
    const hint = '*@'.includes(reserved[0]) ? `, as in ${example}` : '';
    return [`a value that starts with "${reserved[0]}" needs quotes${hint}.`, start + reserved.index];
  }
  if (reason === 'deficient indentation' || reason.includes('unexpected end')) {
    const opened = lastUnclosed(text.slice(0, offset));
    if (opened >= 0) {
      return [`this ${text.charAt(opened)} is not closed, or what follows it is not indented enough.`, opened];
    }
  }
  const previous = startOfLine(text, text.slice(0, start).trimEnd().length);
  const above = text.slice(previous, Math.min(start, previous + 2000));
  for (const [suspect, at] of [[above, previous] as const, [line, start] as const]) {
    const tight = /^ *[\w.]+:(?=\S)/.exec(suspect);
    if (tight) return ['put a space after the colon that ends a key.', at + tight[0].length - 1];
  }
  if (reason.includes('multiline key')) return ['this line needs a key and a colon.', previous + above.search(/\S|$/)];
  if (text.charAt(offset) === ':' && line.slice(0, column).includes(': ')) {
    return ['a value that holds ": " needs quotes.', offset];
  }
  if (reason.includes('bad indentation')) {
    return /["']\s*$/.test(line.slice(0, column))
      ? ['text goes on after the closing quote. Put quotes of the other kind around the whole value.', offset]
      : ['this line is not indented like the lines that it belongs with.', start + line.search(/\S|$/)];
  }
  return [`this is not valid YAML: ${reason}.`, offset];
}

export function oddSpaceMessage(character: string): string {
  return `this is not a plain space but ${codeOf(character)}, as text pasted from a web page often has. Type it again.`;
}

function codeOf(character: string): string {
  return `U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}

function startOfLine(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The last bracket or quote that the text leaves open, or -1. A guess, good enough to point with. */
function lastUnclosed(text: string): number {
  const open: number[] = [];
  for (const { 0: token, index } of text.matchAll(/(?<=^|[\s[{,])(?:#.*|"[^"\n]*"|'[^'\n]*'|["'])|[[\]{}]/g)) {
    if (token === ']' || token === '}') open.pop();
    else if (token.length === 1 && token !== '#') open.push(index);
  }
  return open.at(-1) ?? -1;
}
