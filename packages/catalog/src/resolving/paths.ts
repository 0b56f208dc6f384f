import { resolve } from 'node:path';

export function asFolder(location: string): string {
  return location.endsWith('/') ? location : `${location}/`;
}

/** Like `path.resolve`, but a closing slash stays. */
export function absoluteFrom(folder: string, path: string): string {
  return path.endsWith('/') ? asFolder(resolve(folder, path)) : resolve(folder, path);
}

/** Neither a URI nor an absolute path. */
export function isRelative(path: string): boolean {
  return !/^([a-z][a-z0-9+.-]*:)?\//i.test(path);
}

/** In `model.zip#model`, what follows `#` is the name that workers see. */
export function withoutAlias(path: string): string {
  return path.replace(/#[^/]*$/, '');
}
