import { sep } from 'node:path';
import { HIDDEN, hideArguments, hideValue, isReference, secrecyOfName } from '@runyard/core';
import type { CatalogSnapshot } from './catalog-snapshot.ts';
import type { FieldChange } from './model.ts';

type Leaf = string | string[];

/** One side of a comparison: nested values, and the revision that they are from. */
export interface Side {
  values: object;
  snapshot: CatalogSnapshot;
}

/** The leaves that differ, by dotted path. They are compared as they are, and only then are secrets hidden. */
export function compareFields(before: Side | undefined, after: Side): FieldChange[] {
  const [old, now] = [before ? leavesOf(before) : new Map<string, Leaf>(), leavesOf(after)];
  const secrets = [before, after].flatMap((side) => (side ? secretVarsOf(side.snapshot) : []));
  return [...new Set([...now.keys(), ...old.keys()])].flatMap((path) => {
    const [from, to] = [old.get(path), now.get(path)];
    return JSON.stringify(from) === JSON.stringify(to) ? [] : [describeChange(path, from, to, secrets)];
  });
}

export function describeChange(
  path: string,
  from: Leaf | undefined,
  to: Leaf | undefined,
  secrets: string[] = [],
): FieldChange {
  // A value that gives way to a reference was a secret, whatever its name.
  const isSecret = [from, to].some((value) => typeof value === 'string' && value.startsWith('EMR.secret@'));
  const show = (value: Leaf): string => {
    if (typeof value === 'string' && isSecret && !isReference(value)) return HIDDEN;
    const text = typeof value === 'string' ? hideValue(path, value) : listOf(hideArguments(value));
    return secrets.reduce((shown, secret) => shown.replaceAll(secret, HIDDEN), text);
  };
  return { path, ...(from !== undefined && { from: show(from) }), ...(to !== undefined && { to: show(to) }) };
}

function listOf(items: string[]): string {
  return `[${items.map((item) => (/^$|,|^\s|\s$/.test(item) ? JSON.stringify(item) : item)).join(', ')}]`;
}

/** A var's value goes into other fields, where nothing tells that it is a secret. */
function secretVarsOf({ catalog }: CatalogSnapshot): string[] {
  return Object.entries(catalog.environment.vars).flatMap(([name, value]) =>
    secrecyOfName(name) && !isReference(value) ? [value] : [],
  );
}

function leavesOf({ values, snapshot: { root } }: Side): Map<string, Leaf> {
  const leaves = new Map<string, Leaf>();
  const relative = (text: string): string =>
    text.replace(new RegExp(`(?<![\\w./-])${escapeRegExp(root + sep)}`, 'g'), './');
  const portable = (text: string): string => (text.includes(root) ? relative(text) : text);
  const visit = (path: string, value: unknown): void => {
    if (Array.isArray(value) && value.every((item) => typeof item === 'string')) {
      if (value.length > 0) leaves.set(path, value.map(portable));
    } else if (typeof value === 'object' && value !== null) {
      for (const [key, inner] of Object.entries(value)) visit(path === '' ? key : `${path}.${key}`, inner);
    } else if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
      leaves.set(path, portable(String(value)));
    }
  };
  visit('', values);
  return leaves;
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
