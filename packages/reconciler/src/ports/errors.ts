import { safeText, UserError } from '@runyard/core';

/**
 * A port gave no answer, after the adapter's own retries. A write may or may not have happened, and a read says
 * nothing about what is there. It never fails an attempt.
 *
 * - `transient`: throttling, a 5xx, a lost connection. Worth another try soon.
 * - `credentials`: missing or expired. The pass ends and leaves its work open.
 * - `refused`: access denied, a missing bucket and the like. Someone has to mend it.
 */
export class PortError extends UserError {
  override name = 'PortError';
  readonly kind: 'transient' | 'credentials' | 'refused';

  constructor(kind: PortError['kind'], message: string, options: { hint?: string; cause?: unknown } = {}) {
    super(safeText(message), options);
    this.kind = kind;
  }
}
