import { messageOf } from '@runyard/core';
import { PortError } from '@runyard/reconciler';

const MISSING_CREDENTIALS = /^(CredentialsProviderError|TokenProviderError)$/;
const EXPIRED_CREDENTIALS = /^(ExpiredToken(Exception)?|TokenRefreshRequired)$/;
const WRONG_CREDENTIALS =
  /^(InvalidClientTokenId|UnrecognizedClientException|InvalidAccessKeyId|InvalidToken|SignatureDoesNotMatch|InvalidSignatureException)$/;
const THROTTLED = /Throttl|^TooManyRequests|^SlowDown$|^RequestLimitExceeded$/;
const PASSING = /Timeout|^InternalServi|^Concurrent|^ConditionalRequestConflict$|^OperationAborted$/;

const SIGN_IN = 'Set AWS_PROFILE, or run `aws sso login`. In GitHub Actions, assume the role from `runyard bootstrap`.';

/** Runs SDK calls, and turns their failure into a `PortError`. `what` completes "Could not …". */
export async function attempt<Result>(what: string, call: () => Promise<Result>): Promise<Result> {
  try {
    return await call();
  } catch (error) {
    throw portError(what, error);
  }
}

/** Gives `fallback` in place of an error with one of these codes. */
export function orOn<Fallback>(codes: readonly string[], fallback: Fallback): (error: unknown) => Fallback {
  return (error) => {
    if (codes.includes(codeOf(error))) return fallback;
    throw error;
  };
}

export function portError(what: string, cause: unknown): PortError {
  if (cause instanceof PortError) return cause;
  const code = codeOf(cause);
  const said = `${code}: ${messageOf(cause)}`.replace(/^Error: |: $/, '');
  const failure = (kind: PortError['kind'], why: string, hint?: string): PortError =>
    new PortError(kind, `Could not ${what}: ${why}`, { hint, cause });

  if (MISSING_CREDENTIALS.test(code)) {
    return failure('credentials', `no AWS credentials were found (${messageOf(cause)})`, SIGN_IN);
  }
  if (EXPIRED_CREDENTIALS.test(code)) {
    const hint = 'Sign in again. Open attempts stay open, and the next pass picks them up.';
    return failure('credentials', 'the AWS credentials have expired', hint);
  }
  if (WRONG_CREDENTIALS.test(code)) return failure('credentials', `AWS refused the credentials (${said})`, SIGN_IN);
  if (isThrottled(cause)) return failure('transient', `AWS throttled the call (${said})`);
  if ((cause as NodeJS.ErrnoException).code === 'ERR_INVALID_URL') {
    return failure(
      'refused',
      'the endpoint is not a URL',
      'Correct AWS_ENDPOINT_URL, or `endpoint_url` in the profile.',
    );
  }
  if (code === 'TimeoutError' && messageOf(cause).includes('@smithy'))
    return failure('transient', 'AWS did not answer in time');
  if (statusOf(cause) === undefined) {
    return failure('transient', `AWS did not answer (${said})`);
  }
  if (isTransient(cause)) return failure('transient', said);
  if (code === 'NoSuchBucket') {
    const hint =
      'Check `state` and `warehouse` in the catalog. `runyard bootstrap` prints a template that creates them.';
    return failure('refused', 'the bucket does not exist', hint);
  }
  if (statusOf(cause) === 403 || code.startsWith('AccessDenied')) {
    const hint =
      '`runyard doctor` checks the access, and `runyard bootstrap` prints the policy that this catalog needs.';
    return failure('refused', `access denied (${said})`, hint);
  }
  return failure('refused', said);
}

/** Throttling and access denial have no class in the SDK, so every error is told by its name. */
export function codeOf(error: unknown): string {
  return error instanceof Error ? error.name : 'Error';
}

export function statusOf(error: unknown): number | undefined {
  const { $metadata, status } = error as { $metadata?: { httpStatusCode?: number }; status?: number };
  return $metadata?.httpStatusCode ?? status;
}

/** The service turned the call away unread, so nothing happened. */
export function isThrottled(error: unknown): boolean {
  return statusOf(error) === 429 || THROTTLED.test(codeOf(error));
}

/** The service turned the call away for the time on its signature, and the SDK has set its clock by the reply. */
export function wasSkewed(error: unknown): boolean {
  const isRefusal = /Signature|^RequestExpired$|^RequestInTheFuture$|^RequestTimeTooSkewed$/.test(codeOf(error));
  return isRefusal && (error as { $metadata?: { clockSkewCorrected?: true } }).$metadata?.clockSkewCorrected === true;
}

/** The same call may well succeed if it is sent again. It may also have taken effect already. */
export function isTransient(error: unknown): boolean {
  const status = statusOf(error);
  if (status === undefined) return !MISSING_CREDENTIALS.test(codeOf(error));
  // A fault with the status 200 is a reply that broke off.
  return status < 300 || (status >= 500 && status !== 501) || isThrottled(error) || PASSING.test(codeOf(error));
}
