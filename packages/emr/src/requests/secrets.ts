import { hideSecrets } from '@runyard/core';
import type { JobRunRequest } from './bodies.ts';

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
