import { hideSecrets } from '@runyard/core';
import type { Imported } from '@runyard/importer';
import { renderDiagnostics } from '../diagnostics/terminal.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine, plainText } from '../terminal/text.ts';

/** What became of each request. A definition that was not written is shown in full. */
export function renderImport(definitions: Imported[], written: boolean, style: Style): string {
  return definitions.map((definition) => renderOne(definition, written, style)).join('\n\n');
}

function renderOne(
  { kind, name, file, yaml, refusals, notes, diagnostics }: Imported,
  written: boolean,
  style: Style,
): string {
  const { colors } = style;
  const subject = `the ${kind.toLowerCase()} ${colors.bold(name)}`;
  const bullets = (lines: string[]): string[] => lines.map((line) => `  - ${oneLine(line)}`);
  const shown = yaml === undefined ? diagnostics.filter(({ severity }) => severity === 'error') : diagnostics;
  const lines =
    yaml === undefined
      ? [`${colors.red('Refused')} ${subject}:`, ...bullets(refusals)]
      : [`${written ? colors.green('Wrote') : 'Would write'} ${subject} to ${oneLine(file)}`, ...bullets(notes)];
  if (yaml !== undefined && !written) lines.push('', plainText(hideSecrets(yaml)).trimEnd());
  if (shown.length > 0) lines.push('', renderDiagnostics(shown, style));
  return lines.join('\n');
}
