import { appendFileSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ScaffoldedFile } from '@runyard/views';
import type { NewFile } from './files.ts';

export function writeIfMissing({ path, content }: NewFile): ScaffoldedFile {
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(path, content, { flag: 'wx' });
    return { path, outcome: 'written' };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    const isSame = statSync(path, { throwIfNoEntry: false })?.isFile() && readFileSync(path).equals(content);
    return { path, outcome: isSame ? 'unchanged' : 'kept' };
  }
}

/** Adds to `.gitignore` what running the catalog leaves behind, unless it is there. */
export function ignoreLocalState(): ScaffoldedFile {
  const path = '.gitignore';
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const present = new Set(text.split('\n').map((line) => line.trim().replace(/\/$/, '')));
  const missing = ['.runyard', '__pycache__'].filter((name) => !present.has(name));
  if (missing.length === 0) return { path, outcome: 'unchanged' };

  const end = text.includes('\r\n') ? '\r\n' : '\n';
  const opening = text === '' || text.endsWith('\n') ? '' : end;
  appendFileSync(path, opening + missing.map((name) => `${name}/${end}`).join(''));
  return { path, outcome: 'written' };
}
