import { chmodSync, readdirSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import { aProject } from '../command/a-project.ts';
import { installPythonTools } from './tools.ts';

afterEach(() => vi.unstubAllEnvs());

/** An empty cache, and a `python3` whose environments install nothing and exit with `$PIP_EXIT`. */
function aMachine() {
  const python3 = `#!/bin/sh
mkdir -p "$3/bin"
printf '#!/bin/sh\\nexit $PIP_EXIT\\n' > "$3/bin/python"
chmod +x "$3/bin/python"
`;
  const project = aProject({ git: false, files: { 'bin/python3': python3 } });
  chmodSync(project.path('bin/python3'), 0o755);
  vi.stubEnv('PATH', `${project.path('bin')}:${process.env.PATH}`);
  vi.stubEnv('XDG_CACHE_HOME', project.path('cache'));
  return { installed: () => readdirSync(project.path('cache/runyard/test-tools')) };
}

it('gives callers that race one working folder, and installs nothing for a later one', async () => {
  aMachine();
  vi.stubEnv('PIP_EXIT', '0');
  const [first, second] = await Promise.all([installPythonTools(), installPythonTools()]);
  expect([second, readdirSync(first)]).toEqual([first, ['python']]);
  vi.stubEnv('PIP_EXIT', '1');
  expect(await installPythonTools()).toBe(first);
});

it('leaves nothing of an install that failed', async () => {
  const { installed } = aMachine();
  vi.stubEnv('PIP_EXIT', '1');
  await expect(installPythonTools()).rejects.toThrow('pip install');
  expect(installed()).toEqual([]);
});
