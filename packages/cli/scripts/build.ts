// Bundles the command and every library that it uses into dist/, so that the installed package depends on nothing.
// Given a folder, it writes dist/ there and leaves the checkout's alone.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licenceNotices } from './licence-notices.ts';

const root = fileURLToPath(new URL('../../../', import.meta.url));
const dist = resolve(process.argv[2] ?? root, 'dist');

const generator = join(root, 'packages/catalog/scripts/generate.ts');
execFileSync(process.execPath, ['--import', 'tsx', generator], { cwd: root, stdio: 'inherit' });

rmSync(dist, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { runyard: 'packages/cli/src/main.ts' },
  outdir: dist,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Libraries' ES modules shed what is not used; their CommonJS builds cannot.
  mainFields: ['module', 'main'],
  // Names stay, so that a stack trace can be read.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  legalComments: 'none',
  metafile: true,
  logLevel: 'warning',
  banner: {
    // The CommonJS libraries in the bundle still call `require` for Node's own modules.
    js: `#!/usr/bin/env node\nimport{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);`,
  },
});

chmodSync(join(dist, 'runyard.js'), 0o755);
writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), licenceNotices(root, metafile));
