import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { UserError } from '@runyard/core';
import { zipSync } from 'fflate';
import { installationFolder } from '../installation.ts';

export interface NewFile {
  /** From the working directory, with forward slashes. */
  path: string;
  content: Uint8Array;
}

const ACTION = '.github/actions/runyard';
/** Apart from any `schemas/` of the user's, and outside the catalog. */
const SCHEMAS = '.vscode/runyard';

export function hasCatalog(folder: string): boolean {
  if (!existsSync(folder)) return false;
  if (!statSync(folder).isDirectory()) throw new UserError(`"${folder}" is a file, so it cannot hold the catalog.`);
  return readdirSync(folder).some((name) => !name.startsWith('.'));
}

/** The example, with each definition's first line pointing the YAML language server at the schemas' new place. */
export function exampleFiles(catalog: string): NewFile[] {
  return shipped('jobs').map(({ path: name, content }) => {
    const path = posix.join(catalog, name);
    if (!name.endsWith('.yaml')) return { path, content };
    const schemas = posix.relative(posix.dirname(path), SCHEMAS);
    return textFile(path, textOf(content).replace(/(?<=\$schema=)\S*schemas/, schemas));
  });
}

/** The settings cover definitions that have no such first line. */
export function schemaFiles(catalog: string): NewFile[] {
  const settings = {
    'yaml.schemas': { [`./${SCHEMAS}/runyard.json`]: [`/${catalog}/**/*.yaml`, `/${catalog}/**/*.yml`] },
  };
  return [
    ...shipped('schemas').map(({ path, content }) => ({ path: `${SCHEMAS}/${path}`, content })),
    textFile('.vscode/settings.json', `${JSON.stringify(settings, null, 2)}\n`),
  ];
}

export function workflowFiles({ catalog, branch }: { catalog: string; branch: string }): NewFile[] {
  const workflows = shipped('templates/workflows').map(({ path, content }) => {
    const text = textOf(content)
      .replace('CATALOG: jobs', () => `CATALOG: ${catalog === 'jobs' ? catalog : JSON.stringify(catalog)}`)
      .replace('branches: [main]', () => `branches: [${branch === 'main' ? branch : JSON.stringify(branch)}]`);
    return textFile(`.github/workflows/${path}`, text);
  });
  return [
    ...workflows,
    { path: `${ACTION}/action.yml`, content: readFileSync(join(installationFolder(), 'templates/action.yml')) },
    { path: `${ACTION}/runyard.zip`, content: thisCopy() },
    // Many repositories ignore archives, and this one has to be committed.
    textFile(`${ACTION}/.gitignore`, '!runyard.zip\n'),
  ];
}

/**
 * Runyard as it is installed here, for the workflows. A runner can then run it however it came to this machine, with
 * no registry and no access to another repository. The same version always gives the same bytes.
 */
function thisCopy(): Uint8Array {
  const files = ['dist', 'python'].flatMap((folder) =>
    shipped(folder).map(({ path, content }): [string, Uint8Array] => [`${folder}/${path}`, content]),
  );
  const manifest = Buffer.from('{ "type": "module" }\n');
  return zipSync({ ...Object.fromEntries(files), 'package.json': manifest }, { mtime: new Date(2020, 0, 1) });
}

function shipped(folder: string): NewFile[] {
  const root = join(installationFolder(), folder);
  return readdirSync(root, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => !/(^|\/)(\.|__pycache__|tests\/)/.test(path) && statSync(join(root, path)).isFile())
    .sort()
    .map((path) => ({ path, content: readFileSync(join(root, path)) }));
}

function textOf(content: Uint8Array): string {
  return new TextDecoder().decode(content);
}

function textFile(path: string, text: string): NewFile {
  return { path, content: Buffer.from(text) };
}
