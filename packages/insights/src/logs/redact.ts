import { hideSecrets } from '@runyard/core';

/** Masks the secrets in the successive lines of one log. */
export class Redactor {
  readonly #secrets: readonly string[];
  #isInKey = false;

  constructor(secrets: readonly string[]) {
    this.#secrets = secrets;
  }

  lines(lines: string[]): string[] {
    return lines.map((line) => this.text(this.#withoutKey(line)));
  }

  text(text: string): string {
    return this.#secrets.reduce((shown, secret) => shown.replaceAll(secret, mask), hideSecrets(text));
  }

  /** A private key goes on for as long as the lines after its header look like one's. */
  #withoutKey(line: string): string {
    if (this.#isInKey && /^\s*(?:[A-Za-z0-9+/=]*|[\w-]+: \S+)$/.test(line)) return mask(line);
    this.#isInKey = line.endsWith('PRIVATE KEY-----') && /-----BEGIN [A-Z ]*PRIVATE KEY-----$/.test(line);
    return line;
  }
}

function mask(text: string): string {
  return '*'.repeat(text.length);
}
