// What an error means for the pass that meets it.
import { UserError } from '@runyard/core';
import { LedgerConflict } from '../ledger/document-io.ts';
import { LeaseLost } from '../ledger/lease.ts';
import { PortError } from '../ports/index.ts';

/** The next pass may well not meet it. */
export function isTransient(error: unknown): error is UserError {
  return (
    error instanceof LeaseLost ||
    error instanceof LedgerConflict ||
    (error instanceof PortError && error.kind === 'transient')
  );
}

/** The pass can go on with its other subjects. It cannot after a bug, or without the lease or credentials. */
export function isIsolable(error: unknown): error is UserError {
  const endsThePass = error instanceof LeaseLost || (error instanceof PortError && error.kind === 'credentials');
  return error instanceof UserError && !endsThePass;
}
