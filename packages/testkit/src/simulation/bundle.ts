import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compileFunction } from 'node:vm';
import { build, type Plugin } from 'esbuild';
import { refuseInUnitTest } from '../unit-tests.ts';
import type { Mutant } from './mutants.ts';
import type { simulate } from './simulate.ts';

const PACKAGES = fileURLToPath(new URL('../../../', import.meta.url));

/**
 * The simulation, bundled with the reconciler as it is or with a mutant's edits. A bundle also runs a good deal
 * faster than modules that a test runner has rewritten.
 */
export async function bundleSimulation(mutant?: Mutant): Promise<typeof simulate> {
  refuseInUnitTest('the simulation', 'simulation');
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('simulate.ts', import.meta.url))],
    bundle: true,
    write: false,
    platform: 'node',
    format: 'cjs',
    // The bundle is no module. It stands in for the one file that asks where it lies.
    define: { 'import.meta.url': JSON.stringify(new URL('../repository-root.ts', import.meta.url)) },
    logLevel: 'silent',
    plugins: mutant ? [await mutating(mutant)] : [],
  });
  const module = { exports: {} as { simulate: typeof simulate } };
  const load = compileFunction(outputFiles[0]?.text ?? '', ['module', 'require'], { filename: 'simulation.bundle.js' });
  load.call(undefined, module, createRequire(import.meta.url));
  return module.exports.simulate;
}

async function mutating({ name, file, from, to }: Mutant): Promise<Plugin> {
  const path = join(PACKAGES, file);
  const parts = (await readFile(path, 'utf8')).split(from);
  if (parts.length !== 2) {
    throw new Error(
      `The mutant "${name}" needs ${JSON.stringify(from)} once in ${file}, and it is there ${parts.length - 1} times. ` +
        'Give it the text that now does the same job, in packages/testkit/src/simulation/mutants.ts.',
    );
  }
  return {
    name: 'mutant',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, (loaded) =>
        loaded.path === path ? { contents: parts.join(to), loader: 'ts' } : undefined,
      );
    },
  };
}
