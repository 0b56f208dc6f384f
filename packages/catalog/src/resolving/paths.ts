import { resolve } from 'node:path';
import { asFolder } from '../locations.ts';

/** Like `path.resolve`, but a closing slash stays. */
export function absoluteFrom(folder: string, path: string): string {
  return path.endsWith('/') ? asFolder(resolve(folder, path)) : resolve(folder, path);
}
