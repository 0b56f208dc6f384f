import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { buildRequirements } from '../src/index.ts';
import { aFolder } from './folder.ts';
import { offlineVariables, writeWheel } from './wheels.ts';

let wheels: string;
let cache: string;

beforeEach(() => {
  [wheels, cache] = [aFolder(), aFolder()];
  for (const [name, value] of Object.entries(offlineVariables(wheels, cache))) vi.stubEnv(name, value);
  writeWheel(wheels, {
    name: 'units',
    files: { 'units.py': '', 'units-1.0.data/scripts/convert': '#!python\n' },
    requires: ['backport; python_version < "3.10"', 'native; platform_machine == "aarch64"'],
  });
  writeWheel(wheels, { name: 'backport', files: { 'backport.py': '' } });
  for (const tag of ['cp39-cp39-manylinux_2_28_aarch64', 'cp311-cp311-manylinux2014_x86_64']) {
    writeWheel(wheels, { name: 'native', tag, files: { [`native/${tag}.so`]: '' } });
  }
});
afterEach(() => vi.unstubAllEnvs());

function modulesIn(archive: Uint8Array): string[] {
  const names = execFileSync('tar', ['-tzf', '-'], { input: archive, encoding: 'utf8' }).trim().split('\n');
  return names.filter((name) => !name.includes('.dist-info/'));
}

describe('requirements', () => {
  it("are chosen for the release's Python and the application's architecture, markers included", async () => {
    const old = await buildRequirements({ lines: ['units'], python: '3.9', architecture: 'ARM64' });
    expect(modulesIn(old)).toEqual(['backport.py', 'native/cp39-cp39-manylinux_2_28_aarch64.so', 'units.py']);
    const recent = await buildRequirements({ lines: ['units', 'native'], python: '3.11', architecture: 'X86_64' });
    expect(modulesIn(recent)).toEqual(['native/cp311-cp311-manylinux2014_x86_64.so', 'units.py']);
  });

  it('give the same bytes when built again, and are built once', async () => {
    const spec = { lines: ['units'], python: '3.9', architecture: 'ARM64' as const };
    const first = await buildRequirements(spec);
    rmSync(`${cache}requirements`, { recursive: true });
    expect(await buildRequirements(spec)).toEqual(first);
    rmSync(wheels, { recursive: true });
    expect(await buildRequirements(spec)).toEqual(first);
  });

  it('name the package that has no wheel, and leave nothing in the cache', async () => {
    await expect(buildRequirements({ lines: ['units'], python: '3.11', architecture: 'ARM64' })).rejects.toThrow(
      /^native.* has no wheel for Python 3\.11 on Linux ARM64\.$/,
    );
    expect(readdirSync(`${cache}requirements`)).toEqual([]);
  });

  it('name a line that is no requirement', async () => {
    await expect(buildRequirements({ lines: ['units = 1'], python: '3.9', architecture: 'host' })).rejects.toThrow(
      /Invalid requirement: 'units = 1'/,
    );
  });
});
