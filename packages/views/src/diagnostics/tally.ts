import type { Diagnostic, Severity } from '@runyard/catalog';
import { counted } from '@runyard/core';

export const SEVERITIES: Severity[] = ['error', 'warning', 'hint'];

/** `1 error, 2 warnings`, or nothing if there are none at all. */
export function tally(diagnostics: Diagnostic[]): string {
  return SEVERITIES.flatMap((severity) => {
    const { length } = diagnostics.filter((diagnostic) => diagnostic.severity === severity);
    return length > 0 ? [counted(length, severity)] : [];
  }).join(', ');
}
