import type { Diagnostic } from '@runyard/catalog';
import { counted } from '@runyard/core';
import { codeBlock } from '../markdown/escape.ts';
import { SEVERITIES, tally } from './tally.ts';
import { renderDiagnostic } from './terminal.ts';

const HEADING_ROOM = 300;

/** The gravest first, and as many as fit in `maxBytes`. */
export function diagnosticsMarkdown(diagnostics: Diagnostic[], maxBytes: number): string {
  if (diagnostics.length === 0) return '### Runyard: the catalog is valid';
  const blocks: string[] = [];
  let room = maxBytes - HEADING_ROOM;
  for (const diagnostic of SEVERITIES.flatMap((wanted) => diagnostics.filter(({ severity }) => severity === wanted))) {
    const block = codeBlock(renderDiagnostic(diagnostic));
    room -= Buffer.byteLength(block) + 2;
    if (room < 0) break;
    blocks.push(block);
  }
  const left = diagnostics.length - blocks.length;
  if (left > 0) blocks.push(`${counted(left, 'more problem')} did not fit. \`runyard validate\` lists all.`);
  return [`### Runyard: the catalog has ${tally(diagnostics)}`, ...blocks].join('\n\n');
}
