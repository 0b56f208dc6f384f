import { oneLine, plainText } from '../terminal/text.ts';

/** Users' text as one line of GitHub's Markdown that shows as written: no markup, link, mention or reference. */
export function escapeMarkdown(text: string): string {
  return (
    oneLine(text)
      .replace(/[\\`*_~[\]<>&$]|^[#+=-]|:(?=\/\/)|(?<=www)\.|(?<=^\d+)[.)]/gi, '\\$&')
      // GitHub finds mentions and references after it has undone escapes, so only a zero-width space stops them.
      .replace(/@|#(?=\d)/g, '$&&#8203;')
      .replaceAll('|', '&#124;')
  );
}

/** Users' text as inline code. */
export function inlineCode(text: string): string {
  const line = oneLine(text);
  if (line === '') return '`""`';
  const ticks = '`'.repeat(longestBacktickRun(line) + 1);
  const padding = line.startsWith('`') || line.endsWith('`') ? ' ' : '';
  return ticks + padding + line + padding + ticks;
}

/** Users' text in a fence that it cannot close. */
export function codeBlock(text: string, language = 'text'): string {
  const body = plainText(text).trimEnd();
  const fence = '`'.repeat(Math.max(3, longestBacktickRun(body) + 1));
  return `${fence}${language}\n${body}\n${fence}`;
}

/** The cells are Markdown already. A pipe would end a cell even inside code, so it is escaped here. */
export function markdownTable(header: string[], rows: string[][]): string {
  return [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}
