import { mkdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '@runyard/core';
import { unlessMissing } from './faults.ts';

/** Holds the path at which the folder was made. */
const MADE_AT = 'made-at';

/** Makes the folder, keeps it out of git and notes where it lies. An empty file is one whose writer was killed. */
export function prepareHome(home: string): void {
  for (const [name, text] of [
    ['.gitignore', '*'],
    [MADE_AT, home],
  ] as const) {
    const file = join(home, name);
    if (statSync(file, { throwIfNoEntry: false })?.size) continue;
    mkdirSync(home, { recursive: true });
    writeFileSync(file, `${text}\n`);
  }
}

/** The ledger and the tables hold full paths. After a move they lead nowhere, and after a copy to the original's data. */
export function requireUnmoved(home: string): void {
  const madeAt = unlessMissing(() => readFileSync(join(home, MADE_AT), 'utf8'))?.trimEnd();
  if (!madeAt || unlessMissing(() => realpathSync(madeAt)) === realpathSync(home)) return;
  throw new UserError(`The folder ${home} was made at ${madeAt}, and its tables and ledger still point there.`, {
    hint: 'Move the project back, or delete that folder to start `local` afresh.',
  });
}
