// @ts-check
// ESLint's configuration imports it, so it is plain JavaScript.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import ts from 'typescript';

/**
 * Refuses an import that closes a circle among the entries of one folder, at any depth. A subfolder counts as one
 * entry with all that is below it, and so does each file, so an `index.ts` may import the folders that import its
 * neighbours. A circle of files alone is let through. Imports of types count, and tests do not.
 *
 * @type {import('eslint').Rule.RuleModule}
 */
export const noFolderCircles = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      circle: 'Folders import one way, and this closes a circle: {{circle}}. The way back starts in {{file}}.',
    },
  },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      for (const { target, offset } of importsIn(filename, sourceCode.text)) {
        const { folder, from, to } = forkOf(filename, target);
        if (!isFolder(from) && !isFolder(to)) continue;
        const back = shortestWay(arrowsIn(folder), to, from);
        if (!back) continue;
        const circle = [from, to, ...back.map((arrow) => arrow.to)].join(' → ');
        report({ loc: sourceCode.getLocFromIndex(offset), messageId: 'circle', data: { circle, file: back[0]?.file } });
      }
    },
  }),
};

/** @typedef {{ from: string, to: string, file: string }} Arrow An import, by `file`, between entries of a folder. */

/**
 * Where two paths part, and the entry of that folder that each goes on in. A folder's name ends in `/`.
 * @param {string} file
 * @param {string} target
 */
function forkOf(file, target) {
  const [ours, theirs] = [file.split(sep), target.split(sep)];
  const depth = ours.findIndex((name, at) => name !== theirs[at]);
  const entry = (/** @type {string[]} */ names) => `${names[depth]}${depth < names.length - 1 ? '/' : ''}`;
  return { folder: ours.slice(0, depth).join(sep), from: entry(ours), to: entry(theirs) };
}

/** @param {string} entry */
function isFolder(entry) {
  return entry.endsWith('/');
}

/**
 * @param {string} folder
 * @returns {Arrow[]}
 */
function arrowsIn(folder) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !/\.test(-d)?\.ts$/.test(file))
    .flatMap((file) =>
      targetsOf(join(folder, file))
        .map((target) => ({ ...forkOf(join(folder, file), target), file }))
        .filter((fork) => fork.folder === folder),
    );
}

/**
 * @param {Arrow[]} arrows
 * @param {string} start
 * @param {string} end
 */
function shortestWay(arrows, start, end) {
  /** @type {Map<string, Arrow[]>} */
  const ways = new Map([[start, []]]);
  // A Map's iterator also visits what is added on the way, which makes it the queue.
  for (const [entry, way] of ways) {
    for (const arrow of arrows) if (arrow.from === entry && !ways.has(arrow.to)) ways.set(arrow.to, [...way, arrow]);
  }
  return ways.get(end);
}

/** @type {Map<string, { changedMs: number, targets: string[] }>} */
const known = new Map();

/**
 * An editor keeps the rule loaded while files change.
 * @param {string} file
 */
function targetsOf(file) {
  const changedMs = statSync(file).mtimeMs;
  let entry = known.get(file);
  if (entry?.changedMs !== changedMs) {
    entry = { changedMs, targets: importsIn(file, readFileSync(file, 'utf8')).map(({ target }) => target) };
    known.set(file, entry);
  }
  return entry.targets;
}

/**
 * The imports that stay inside the package's `src`.
 * @param {string} file
 * @param {string} text
 */
function importsIn(file, text) {
  const src = file.slice(0, file.lastIndexOf(`${sep}src${sep}`)) + `${sep}src${sep}`;
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: join(dirname(file), fileName), offset: pos }))
    .filter(({ target }) => target.startsWith(src));
}
