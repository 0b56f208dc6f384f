import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';

interface Wheel {
  name: string;
  version?: string;
  tag?: string;
  requires?: string[];
  /** Those that start with `#!` are executable. */
  files: Record<string, string>;
}

export function writeWheel(
  folder: string,
  { name, version = '1.0', tag = 'py3-none-any', requires = [], files }: Wheel,
) {
  const info = `${name}-${version}.dist-info`;
  const metadata = ['Metadata-Version: 2.1', `Name: ${name}`, `Version: ${version}`];
  const all = {
    ...files,
    [`${info}/METADATA`]: [...metadata, ...requires.map((line) => `Requires-Dist: ${line}`), ''].join('\n'),
    [`${info}/WHEEL`]: `Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: ${tag}\n`,
    [`${info}/RECORD`]: '',
  };
  const entries = Object.entries(all).map(([path, text]) => {
    const mode = text.startsWith('#!') ? 0o100755 : 0o100644;
    return [path, [strToU8(text), { os: 3, attrs: mode * 2 ** 16 }]];
  });
  writeFileSync(join(folder, `${name}-${version}-${tag}.whl`), zipSync(Object.fromEntries(entries)));
}

/** The variables with which pip sees that folder's wheels and no index, and Runyard an empty cache. */
export function offlineVariables(wheels: string, cache: string): Record<string, string> {
  return { PIP_NO_INDEX: '1', PIP_FIND_LINKS: new URL(`file://${wheels}`).href, RUNYARD_CACHE_DIR: cache };
}
