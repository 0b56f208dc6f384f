import { findSecrets } from './find.ts';
import { isReference, secrecyOfName } from './names.ts';
import { findPrintedSecrets } from './printed.ts';

const MASK = '*';
/** Stands for a whole value, whatever its length. */
export const HIDDEN = '********';

/** The text with each secret masked. Its length stays, and with it every column. */
export function hideSecrets(text: string): string {
  return [...findSecrets(text), ...findPrintedSecrets(text)].reduce(
    (shown, { start, end }) =>
      shown.slice(0, start) + shown.slice(start, end).replace(/[^\r\n]/g, MASK) + shown.slice(end),
    text,
  );
}

/** A setting's value, as it may be shown beside its name. */
export function hideValue(name: string, value: string): string {
  return secrecyOfName(name) && !isReference(value) ? HIDDEN : hideSecrets(value);
}

/** Arguments as they may be shown. The name of a secret is often the argument before it. */
export function hideArguments(args: string[]): string[] {
  return args.map((arg, index) => hideValue(optionBefore(args, index) ?? '', arg));
}

/** The option that an argument is the value of, if it looks like one's. */
export function optionBefore(args: string[], index: number): string | undefined {
  const previous = args[index - 1] ?? '';
  return /^--?[\w.-]+$/.test(previous) && !args[index]?.startsWith('--') ? previous : undefined;
}

/**
 * A diagnostic's source line and message, without the secrets of that line. It works on the text, since a file with
 * a mistake may not parse. `line` counts from 1.
 */
export function quoteSafely(lines: string[], line: number, message: string): { sourceLine: string; message: string } {
  const written = lines[line - 1] ?? '';
  const sourceLine = continuesSecret(lines, line - 1)
    ? written.replace(/^(\s*(?:- )?)(.*)/, (_, lead: string, value: string) => lead + MASK.repeat(value.length))
    : hideSecrets(written);
  const secrets = [...sourceLine.matchAll(/\*+/g)]
    .map(({ index, 0: mask }) => written.slice(index, index + mask.length))
    .filter((secret) => /[^*]/.test(secret))
    // What was masked to the end of a line may be a value with YAML's signs before and after it.
    .flatMap((secret) => [secret, secret.replace(/^["'*&!]|["']?\s*(?:[,\]}]| #|$).*/g, '')])
    .filter((secret) => secret.length > 3);
  return { sourceLine, message: secrets.reduce((text, secret) => text.replaceAll(secret, HIDDEN), message) };
}

/** Whether the line holds the value, or part of the value, of a name on an earlier line. */
function continuesSecret(lines: string[], index: number): boolean {
  const indentOf = (text: string): number => text.search(/\S/);
  const written = lines[index] ?? '';
  if (isReference(written.replace(/^\s*(?:- )?["']?|["']?,?\s*$/g, ''))) return false;
  let isNearest = true;
  for (let above = index - 1; above >= 0; above--) {
    const text = lines[above] ?? '';
    if (/^\s*(?:#|$)/.test(text)) continue;
    const option = /(?:^|[\s"'[])(--?[\w.-]+)["']?,?\s*(?:#.*)?$/.exec(text)?.[1];
    if (isNearest && option && secrecyOfName(option)) return true;
    if (/-----BEGIN [A-Z ]*PRIVATE KEY/.test(text) && indentOf(text) <= indentOf(written)) return true;
    if (indentOf(text) < indentOf(written)) {
      const [, name = '', rest = ''] = /^\s*(?:- )?["']?([\w.-]+)["']?:(.*)/.exec(text) ?? [];
      // A definition may well be called `token`, and its fields are no secret.
      const opensMap = rest.trim() === '' && /^\s*[\w.-]+:(?:\s|$)/.test(written);
      return !opensMap && secrecyOfName(name) !== undefined;
    }
    if (indentOf(written) <= 0) return false;
    isNearest = false;
  }
  return false;
}
