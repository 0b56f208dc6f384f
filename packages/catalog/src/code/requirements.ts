import { dirname, resolve } from 'node:path';
import { UserError } from '@runyard/core';
import { decodeText } from '../yaml/decode.ts';
import type { SourceTree } from './source-tree.ts';

export interface RequirementsSpec {
  lines: string[];
  /** Such as `3.9`. */
  python: string;
  architecture: 'X86_64' | 'ARM64' | 'host';
}

/** What makes pip read a file or folder of this machine. The lines alone would then not say what is shipped. */
const LOCAL_SOURCE =
  /^(-e|--editable|-c|--constraint|[.~/\\]|[a-z]:[\\/])|\bfile:|^(-f|--find-links|-i|--(extra-)?index-url)[\s=]*(?![\s=]|https?:)|@\s*[.~/]|^(?!-)[^\s:@;]*([\\/]|\.(whl|zip|tar\.gz)(\s|;|\[|$))/i;

/** The lines that pip would act on, with `-r` files read in. Comments and layout do not count as a change. */
export function requirementLines(
  tree: SourceTree,
  folder: string,
  declared: string | string[],
  seen: string[] = [],
): string[] {
  if (typeof declared === 'string') {
    const path = resolve(folder, declared);
    if (seen.includes(path)) throw new UserError(`${tree.show(path)} includes itself.`);
    const text = decodeText(tree.open(path).bytes).text.replace(/\\\n/g, ' ');
    return requirementLines(tree, dirname(path), text.split('\n'), [...seen, path]);
  }
  return declared
    .map((line) =>
      line
        .replace(/(^|\s)#.*/, '')
        .replace(/\s+/g, ' ')
        .trim(),
    )
    .filter((line) => line !== '')
    .flatMap((line) => {
      const [, included] = /^(?:-r|--requirement)[ =]*(.+)$/.exec(line) ?? [];
      if (included) return requirementLines(tree, folder, included, seen);
      if (!LOCAL_SOURCE.test(line)) return [line];
      throw new UserError(`The requirement "${line}" names a local file or folder.`, {
        hint: 'Requirements come from a package index. List your own code under "pyFiles".',
      });
    });
}
