// Installs the Python tools and runs the one that is named, as in `ruff check`. With none, it only installs them.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { installPythonTools } from '../src/python/tools.ts';

const folder = await installPythonTools();
const [tool, ...args] = process.argv.slice(2);
if (tool !== undefined) {
  const { status, error } = spawnSync(join(folder, tool), args, { stdio: 'inherit' });
  if (error) throw error;
  process.exitCode = status ?? 1;
}
