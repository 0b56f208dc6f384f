import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Plugin } from 'esbuild';

const PACKAGE_IMPORT = /^import \{([^}]*)\} from '@runyard\/(\w+)';$/gm;
const RE_EXPORT = /^export (?:\*|\{([^}]*)\}) from '(\.[^']+)';$/gm;
const DECLARATION = /^export (?:async )?(?:const|class|function\*?) (\w+)/gm;

/**
 * Points each import from another package at the file that declares the name. esbuild loads whatever a package's
 * index leads to along with it, so otherwise `validate` would have to parse the reconciler and the report as well.
 * A name that cannot be traced keeps its import, which is slower and still right.
 */
export function directImports(packagesFolder: string): Plugin {
  const origins = new Map<string, Map<string, string>>();
  const originOf = (name: string, inPackage: string): string => {
    const files = origins.get(inPackage) ?? declaringFiles(join(packagesFolder, inPackage, 'src/index.ts'));
    origins.set(inPackage, files);
    return files.get(name) ?? `@runyard/${inPackage}`;
  };
  const rewrite = (_: string, list: string, inPackage: string): string =>
    valuesIn(list)
      .map((value) => `import { ${value} } from ${JSON.stringify(originOf(value.replace(/ as .*/, ''), inPackage))};`)
      .join('');

  return {
    name: 'direct-imports',
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
        contents: readFileSync(path, 'utf8').replace(PACKAGE_IMPORT, rewrite),
        loader: 'ts',
      }));
    },
  };
}

/** From each value that a module exports to the file that it comes from. */
function declaringFiles(module: string): Map<string, string> {
  const text = readFileSync(module, 'utf8');
  const files = new Map([...text.matchAll(DECLARATION)].map(([, name = '']) => [name, module]));
  for (const [, list, path = ''] of text.matchAll(RE_EXPORT)) {
    for (const [name, file] of declaringFiles(join(dirname(module), path))) {
      if (list === undefined || valuesIn(list).includes(name)) files.set(name, file);
    }
  }
  return files;
}

function valuesIn(list: string): string[] {
  return list
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '' && !item.startsWith('type '));
}
