import { UserError } from '@runyard/core';

export type Severity = 'error' | 'warning' | 'hint';

/** A problem in a catalog, at the place where the value was written. */
export interface Diagnostic {
  /** As `Source.file`. */
  file: string;
  /** Lines and columns count from 1. */
  line: number;
  column: number;
  severity: Severity;
  rule: string;
  message: string;
  /** With secrets masked. Left out where there is no line to show, or none that is safe and short enough. */
  sourceLine?: string;
}

/** A catalog with errors changes nothing (P6). */
export class InvalidCatalogError extends UserError {
  override name = 'InvalidCatalogError';

  constructor(readonly diagnostics: Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    const lines = errors.map(
      ({ file, line, column, message, rule }) => `${file}:${line}:${column}: ${message} [${rule}]`,
    );
    super([`The catalog has ${errors.length === 1 ? 'an error' : `${errors.length} errors`}:`, ...lines].join('\n'));
  }
}
