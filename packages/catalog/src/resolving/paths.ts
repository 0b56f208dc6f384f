import { resolve } from 'node:path';

export function asFolder(location: string): string {
  return location.endsWith('/') ? location : `${location}/`;
}

/** Like `path.resolve`, but a closing slash stays. */
export function absoluteFrom(folder: string, path: string): string {
  return path.endsWith('/') ? asFolder(resolve(folder, path)) : resolve(folder, path);
}
