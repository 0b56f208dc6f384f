import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '@runyard/core';
import { installationFolder } from '../installation.ts';

const ASSETS = ['report.css', 'report.js'];
const WRITTEN = /^((index|graph|tables|trends|(job|attempts|table)-.*)\.html|search-index\.js|report\.(css|js))$/;

/** Puts a report in place of the one that is there, and gives the path of its first page. */
export function writeReport(folder: string, files: Iterable<[name: string, text: string]>): string {
  for (const name of earlierReportIn(folder).filter((file) => !ASSETS.includes(file))) rmSync(join(folder, name));
  mkdirSync(folder, { recursive: true });
  for (const name of ASSETS) copyFileSync(join(installationFolder(), 'templates/report', name), join(folder, name));
  for (const [name, text] of files) writeFileSync(join(folder, name), text);
  return join(folder, 'index.html');
}

/** The files that a new report replaces. Someone's own `index.html` must never be among them. */
function earlierReportIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  if (!statSync(folder).isDirectory()) throw new UserError(`${folder} is a file, and --out takes a folder.`);
  const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
  if (names.length === 0 || ASSETS.every((name) => names.includes(name)))
    return names.filter((name) => WRITTEN.test(name));
  throw new UserError(`${folder} holds files that are not a report.`, { hint: 'Give --out a new or empty folder.' });
}
