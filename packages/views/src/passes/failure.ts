import type { Diagnosis } from '@runyard/insights';
import { explanation } from '../operating/diagnosis.ts';
import type { Setting } from '../setting.ts';
import { blocks } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { indented } from './events.ts';

/** What goes below the line of a pass's progress that says an attempt failed. */
export function renderFailure(diagnosis: Diagnosis, setting: Setting, style: Style): string {
  const width = Math.max(50, style.width - (indented('x').length - 1));
  return `\n${indented(blocks(...explanation(diagnosis, setting, { ...style, width })))}\n\n`;
}
