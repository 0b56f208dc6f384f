// Text from outside passes through one of these where it enters (P10).
import { hideSecrets } from './hide.ts';
import { plainText } from './plain-text.ts';
import { withoutValues } from './without-values.ts';

export interface Discretion {
  /** Whether values from a table's rows may be shown. */
  samples: boolean;
  /** Values to mask, besides those that look like secrets. */
  secrets?: readonly string[];
}

/** For the words of what never sees a row, such as a service that refuses a request. */
export function safeText(text: string, secrets: readonly string[] = []): string {
  // Plain first, or a colour between a name and its value would keep the secret from being found.
  return secrets.reduce(
    (shown, secret) => shown.replaceAll(secret, '*'.repeat(secret.length)),
    hideSecrets(plainText(text)),
  );
}

/** For the words of a job, or of anything else that has read rows. */
export function safeJobText(text: string, { samples, secrets }: Discretion): string {
  const safe = safeText(text, secrets);
  return samples ? safe : withoutValues(safe);
}
