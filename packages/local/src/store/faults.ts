import { messageOf } from '@runyard/core';
import { PortError } from '@runyard/reconciler';

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && 'code' in error && codes.includes(String(error.code));
}

/** `undefined` if the file is not there. As in a bucket, a folder is no file, and nothing lies below a file. */
export function unlessMissing<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR', 'EISDIR')) return undefined;
    throw error;
  }
}

/** A full disk or a missing permission is nobody's failed attempt: someone has to mend it. */
export function asPortError(error: unknown, doing: string): PortError {
  if (error instanceof PortError) return error;
  const kind = hasCode(error, 'EMFILE', 'ENFILE', 'EAGAIN', 'EBUSY') ? 'transient' : 'refused';
  return new PortError(kind, `Could not ${doing}: ${messageOf(error)}`, { cause: error });
}
