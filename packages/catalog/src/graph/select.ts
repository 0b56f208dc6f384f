import { UserError } from '@runyard/core';
import picomatch from 'picomatch';
import type { Catalog } from '../model/catalog.ts';
import { downstreamOf, jobNamed, upstreamOf } from './graph.ts';

/**
 * The jobs that any selector picks, producers first; with no selectors, all of them. A selector is a name or a glob,
 * with `+` before it for what it depends on and after it for what depends on it. One that picks nothing is an error.
 */
export function selectJobs(catalog: Catalog, selectors: string[]): Set<string> {
  if (selectors.length === 0) return new Set(catalog.jobs.keys());
  const picked = new Set(selectors.flatMap(splitList).flatMap((selector) => pick(catalog, selector)));
  return new Set([...catalog.jobs.keys()].filter((name) => picked.has(name)));
}

/** Splits `a,b` and `a b`, but not the glob `{a,b}`. */
function splitList(text: string): string[] {
  return text.match(/(?:\{[^{}]*\}|[^\s,])+/g) ?? [''];
}

function pick(catalog: Catalog, selector: string): string[] {
  const pattern = selector.replace(/^\+|\+$/g, '');
  if (pattern === '') {
    throw new UserError(`The selector "${selector}" names no job.`, { hint: 'Write a name, a glob, +name or name+.' });
  }
  const names = /[*?[{]/.test(pattern) ? matching(catalog, pattern) : [jobNamed(catalog, pattern).name];
  return [
    ...(selector.startsWith('+') ? upstreamOf(catalog, names) : names),
    ...(selector.endsWith('+') ? downstreamOf(catalog, names) : []),
  ];
}

function matching(catalog: Catalog, glob: string): string[] {
  const matches = picomatch(glob, { dot: true, bash: true });
  const names = [...catalog.jobs.keys()].filter((name) => matches(name));
  if (names.length === 0)
    throw new UserError(`No job matches "${glob}" in the environment "${catalog.environment.name}".`);
  return names;
}
