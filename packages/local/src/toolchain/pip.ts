import { PortError } from '@runyard/reconciler';
import { runProgram } from './programs.ts';
import type { Python } from './python.ts';

export interface PipFailure {
  /** Pip's own words. */
  message: string;
  /** Set if the index answered, but had nothing that fits. `versions` are those that it had for this platform. */
  unmatched?: { requirement: string; versions: string[] };
}

/**
 * Pip judges a marker such as `python_version < "3.11"` by the Python that runs it, even with --python-version, and
 * has no option to say otherwise. Built on 3.11 for 3.9, an archive would lack what only 3.9 needs.
 */
const PIP_WITH_MARKERS = `
import json, runpy, sys
from pip._vendor.packaging import markers
target = {**markers.default_environment(), **json.loads(sys.argv.pop(1))}
markers.default_environment = lambda: dict(target)
runpy.run_module("pip", run_name="__main__")
`;

/**
 * Installs into a folder, from the index that the user's pip is set up for. Returns nothing on success.
 * `markers` describe another machine to install for.
 */
export async function pipInstall(
  python: Python,
  target: string,
  args: string[],
  markers?: Record<string, string>,
): Promise<PipFailure | undefined> {
  const pip = markers ? ['-c', PIP_WITH_MARKERS, JSON.stringify(markers)] : ['-m', 'pip'];
  const quietly = ['--no-input', '--disable-pip-version-check', '--no-color', '--progress-bar=off'];
  // Either of these settings, common in a pip.conf, would refuse --target.
  const env = { PIP_REQUIRE_VIRTUALENV: '0', PIP_USER: '0' };
  const { ok, stderr } = await runProgram(
    python.path,
    [...pip, 'install', ...quietly, '--target', target, ...args],
    env,
  );
  if (ok) return undefined;
  if (/No module named '?pip\b/.test(stderr)) {
    throw new PortError('refused', `${python.path} has no pip.`, {
      hint: 'Install it, for example by `sudo apt install python3-pip` or `python3 -m ensurepip`.',
    });
  }

  // Pip also says "no matching distribution" when it could not ask.
  const offline = /^WARNING: Retrying .*after connection broken by '(\w+)/m.exec(stderr);
  if (offline) return { message: `pip could not reach its index (${offline[1]})` };
  const lines = stderr.trim().split('\n');
  const errors = lines.filter((line) => /^error: /i.test(line)).map((line) => line.slice('ERROR: '.length));
  const message = (errors.length > 0 ? errors : lines).slice(-3).join(' ');
  const requirement = /No matching distribution found for (.+)/.exec(stderr)?.[1];
  const versions = /\(from versions: (.*)\)/.exec(stderr)?.[1]?.split(', ') ?? [];
  if (requirement === undefined) return { message };
  return { message, unmatched: { requirement, versions: versions.filter((version) => version !== 'none') } };
}
