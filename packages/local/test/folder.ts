import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** An empty folder for the current test, ending in `/`, with a name of the kind that people's folders have. */
export function aFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'runyard données (1) ')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return `${folder}/`;
}
