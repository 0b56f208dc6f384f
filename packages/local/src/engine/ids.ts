import { createHash } from 'node:crypto';

/** An id follows from its client token, so that sending a request again can only find what the first one made (P3). */
export function idFor(...token: string[]): string {
  return createHash('sha256').update(token.join('\n')).digest('hex').slice(0, 16);
}
