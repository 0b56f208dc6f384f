import { hideSecrets } from '@runyard/core';
import type { JobRunRequest } from '@runyard/emr';

/** A shorter value would also match in text that has nothing to do with it. */
const SHORTEST_SECRET = 6;

/** The secrets that a request gives its job in the clear. A script may print them with no name beside them. */
export function secretsOf({ jobDriver, configurationOverrides }: JobRunRequest): string[] {
  const settings = (configurationOverrides?.applicationConfiguration ?? []).flatMap(({ properties = {} }) =>
    Object.entries(properties).map(([name, value]) => `${name}: ${value}`),
  );
  const commandLine =
    'sparkSubmit' in jobDriver
      ? [jobDriver.sparkSubmit.sparkSubmitParameters, jobDriver.sparkSubmit.entryPointArguments?.join(' ')]
      : [jobDriver.hive.parameters];
  const text = [...commandLine, ...settings].join('\n');
  return [...hideSecrets(text).matchAll(/\*+/g)]
    .map(({ index, 0: mask }) => text.slice(index, index + mask.length))
    .filter((secret) => secret.length >= SHORTEST_SECRET && /[^*]/.test(secret));
}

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
