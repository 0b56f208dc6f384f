import { UserError } from '@runyard/core';
import pRetry from 'p-retry';

/** A request that was refused or not answered. It never holds the URL, since a webhook's URL is its secret. */
export class HttpError extends UserError {
  override name = 'HttpError';
  readonly status: number | undefined;
  readonly transient: boolean;

  constructor(message: string, options: { status?: number; transient: boolean }) {
    super(message);
    this.status = options.status;
    this.transient = options.transient;
  }
}

export interface Patience {
  timeoutMs: number;
  retryDelayMs: number;
}

/** Short, because a pass waits for its alerts, and the next pass sends again what this one could not. */
export const PATIENCE: Patience = { timeoutMs: 10_000, retryDelayMs: 500 };

/** Sends JSON once and gives the answer, whatever its status. `peer` names the other side in errors. */
export async function exchange(
  peer: string,
  request: { url: string; method: string; headers?: Record<string, string>; body?: unknown; timeoutMs: number },
): Promise<{ status: number; ok: boolean; text: string }> {
  const signal = AbortSignal.timeout(request.timeoutMs);
  try {
    const response = await fetch(request.url, {
      method: request.method,
      headers: { 'content-type': 'application/json', 'user-agent': 'runyard', ...request.headers },
      body: request.body === undefined ? undefined : JSON.stringify(request.body),
      signal,
    });
    return { status: response.status, ok: response.ok, text: await response.text() };
  } catch (error) {
    if (signal.aborted) {
      throw new HttpError(`${peer} did not answer within ${request.timeoutMs / 1000} s.`, { transient: false });
    }
    // Only the code is kept: the messages of `fetch` quote the URL and the headers.
    const code = (error as { cause?: { code?: string } }).cause?.code;
    throw new HttpError(`${peer} could not be reached${code ? ` (${code})` : ''}.`, { transient: true });
  }
}

export function isTransient(status: number): boolean {
  return status === 429 || status >= 500;
}

/** Repeats a whole look-then-write, never the write alone, so that a lost reply makes no duplicate. */
export function withRetries<Result>(patience: Patience, work: () => Promise<Result>): Promise<Result> {
  return pRetry(work, {
    retries: 2,
    minTimeout: patience.retryDelayMs,
    shouldRetry: ({ error }) => error instanceof HttpError && error.transient,
  });
}
