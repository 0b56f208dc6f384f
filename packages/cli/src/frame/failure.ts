import { type Diagnostic, InvalidCatalogError } from '@runyard/catalog';
import { messageOf, UserError } from '@runyard/core';
import { plainText, renderDiagnostics } from '@runyard/views/console';
import type { Printer } from './printer.ts';

/** One message on standard error and, with `--json`, the same on standard output. */
export function reportFailure(error: unknown, output: Printer): void {
  const { message, hint } = explain(error);
  const { colors } = output.progressStyle;
  output.live([]);
  if (error instanceof InvalidCatalogError) {
    output.progress(renderDiagnostics(errorsOf(error), output.progressStyle));
  } else {
    output.progress(`${colors.red(colors.bold('error:'))} ${plainText(message)}`);
    if (hint !== undefined) output.progress(plainText(hint));
    if (process.env.RUNYARD_DEBUG && error instanceof Error) output.progress(error.stack ?? '');
  }
  if (output.json) output.data(errorJson(error));
}

export function errorJson(error: unknown): { error: object } {
  const isInvalid = error instanceof InvalidCatalogError;
  return { error: isInvalid ? { message: 'The catalog is invalid.', diagnostics: errorsOf(error) } : explain(error) };
}

/** Warnings and hints are left to `validate`. */
export function errorsOf({ diagnostics }: InvalidCatalogError): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

function explain(error: unknown): { message: string; hint?: string } {
  if (error instanceof UserError) return { message: error.message, hint: error.hint };
  // A full disk or a folder without permission: Node's message already names the call and the path.
  if (error instanceof Error && 'syscall' in error) return { message: error.message };
  return {
    message: messageOf(error),
    hint: 'This is a fault in Runyard. To report it, run the command again with RUNYARD_DEBUG=1 for the stack trace.',
  };
}
