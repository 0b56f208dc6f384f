import { sep } from 'node:path';

/** Whether a path may be read or uploaded. `.git` counts as outside: in a workflow it holds a token. */
export function isInside(root: string, path: string): boolean {
  const below = path === root || path.startsWith(root.endsWith(sep) ? root : root + sep);
  return below && !/(^|[\\/])\.git([\\/]|$)/i.test(path.slice(root.length));
}
