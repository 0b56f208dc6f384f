import type { Diagnostic } from '@runyard/catalog';
import { terminalStyle, type Style } from '../terminal/style.ts';
import { oneLine, plainText, truncate, widthOf } from '../terminal/text.ts';

const COLOR = { error: 'red', warning: 'yellow', hint: 'cyan' } as const;
const NARROWEST_EXCERPT = 40;

/** Each diagnostic with its source line. The first line is never wrapped, so that editors and grep can read it. */
export function renderDiagnostics(diagnostics: Diagnostic[], style: Style): string {
  return diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, style)).join('\n\n');
}

export function renderDiagnostic(diagnostic: Diagnostic, { colors, width }: Style = terminalStyle()): string {
  const { file, line, column, severity, rule, message, sourceLine } = diagnostic;
  const paint = (text: string): string => colors.bold(colors[COLOR[severity]](text));
  const place = colors.bold(`${oneLine(file)}:${line}:${column}:`);
  const head = `${place} ${paint(`${severity}:`)} ${oneLine(message)} ${colors.dim(`[${rule}]`)}`;
  if (sourceLine === undefined) return head;

  const gutter = `  ${line} | `;
  const { text, caretAt } = excerpt(sourceLine, column, Math.max(NARROWEST_EXCERPT, width - gutter.length));
  const caret = colors.dim('| '.padStart(gutter.length)) + ' '.repeat(caretAt) + paint('^');
  return `${head}\n${colors.dim(gutter)}${text}\n${caret}`;
}

/** As much of the line as fits, always with the column in view. */
function excerpt(line: string, column: number, width: number): { text: string; caretAt: number } {
  // A tab is drawn, since it may be the very problem.
  const shown = (text: string): string => plainText(text).replace(/[\t\n]/g, '→');
  let before = shown(line.slice(0, column - 1));
  const rest = shown(line.slice(column - 1)).trimEnd();
  const room = Math.max(Math.floor(width / 2), width - widthOf(rest));
  if (widthOf(before) > room) {
    const characters = Array.from(before).slice(-room);
    while (widthOf(characters.join('')) >= room) characters.shift();
    before = `…${characters.join('')}`;
  }
  return { text: before + truncate(rest, width - widthOf(before)), caretAt: widthOf(before) };
}
