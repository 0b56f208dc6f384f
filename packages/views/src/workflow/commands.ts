import { plainText } from '../terminal/text.ts';

/** One line that a GitHub Actions runner reads as exactly this command, whatever the values hold. */
export function workflowCommand(name: string, properties: Record<string, string | number>, message: string): string {
  const list = Object.entries(properties).map(([key, value]) => `${key}=${encode(String(value), /[%\n:,]/g)}`);
  return `::${name}${list.length > 0 ? ' ' : ''}${list.join(',')}::${encode(message, /[%\n]/g)}`;
}

/**
 * Text for a runner's log in which nothing is a command. The runner obeys `::` at the start of a line, even an
 * indented one, and the older `##[` anywhere. A zero-width space breaks both and leaves the log as it reads.
 */
export function withoutWorkflowCommands(text: string): string {
  return text.replace(/^([^\S\r\n]*:)(?=:)/gm, '$1\u200b').replaceAll('##[', '##\u200b[');
}

function encode(text: string, special: RegExp): string {
  return plainText(text).replace(special, encodeURIComponent);
}
