import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The root of the `runyard` package, whether this code runs from the bundle in `dist/` or from its source. */
export function installationFolder(): string {
  const here = dirname(fileURLToPath(import.meta.url));
  return existsSync(join(here, 'runyard.js')) ? dirname(here) : join(here, '../../..');
}

/** The Python that Runyard sends along with jobs. */
export function pythonFolder(): string {
  return join(installationFolder(), 'python');
}
