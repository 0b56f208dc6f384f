import { messageOf, safeText } from '@runyard/core';
import type { Reply } from '@runyard/reconciler';
import { codeOf, isThrottled, portError } from '../errors.ts';

/** A refusal over the application's state is a `ValidationException` like any other. Only its words tell. */
const WRONG_STATE =
  /must be in one of the|only the following configurations can be updated|current (status|state)|\b(CREATING|STARTING|STARTED|STOPPING|STOPPED)\b.{0,20}\b(state|status)/i;

/** Makes a write, and sorts the service's refusals. Whatever leaves its effect unknown is a `PortError`. */
export async function replyTo<Result extends object>(
  what: string,
  write: () => Promise<Result>,
): Promise<Reply<Result>> {
  try {
    return { kind: 'done', ...(await write()) };
  } catch (error) {
    const [code, why] = [codeOf(error), safeText(messageOf(error))];
    if (isThrottled(error)) return { kind: 'later', why: `EMR Serverless throttled the call: ${why}` };
    if (code === 'ConflictException' || code === 'ServiceQuotaExceededException') return { kind: 'later', why };
    if (code === 'ValidationException') return { kind: WRONG_STATE.test(why) ? 'later' : 'rejected', why };
    if (code === 'ResourceNotFoundException') return { kind: 'rejected', why };
    throw portError(what, error);
  }
}
