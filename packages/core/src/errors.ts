/** A fault that the user can mend. The command line prints its message and hint, and no stack trace. */
export class UserError extends Error {
  override name = 'UserError';
  /** What to do next. */
  readonly hint: string | undefined;

  constructor(message: string, options: { hint?: string; cause?: unknown } = {}) {
    super(message, { cause: options.cause });
    this.hint = options.hint;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
