import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { RequirementsSpec } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { cached, cachePath, type OnProgress } from '../toolchain/cache.ts';
import { type PipFailure, pipInstall } from '../toolchain/pip.ts';
import { findPython } from '../toolchain/python.ts';
import { packSitePackages } from './pack.ts';
import { type Target, targetOf } from './target.ts';

const ARCHIVE = 'requirements.tar.gz';

/** A job's Python dependencies as a `.tar.gz` of a site-packages folder, from wheels only, so that it takes no Docker. */
export async function buildRequirements(
  spec: RequirementsSpec,
  { onProgress = () => undefined }: { onProgress?: OnProgress } = {},
): Promise<Uint8Array> {
  const python = await findPython();
  const target = targetOf(spec, python);
  const digest = createHash('sha256')
    .update(JSON.stringify([spec.lines, target]))
    .digest('hex');
  const folder = cachePath('requirements', digest.slice(0, 32));
  await cached(folder, {
    doing: `Building requirements for ${target.description}`,
    onProgress,
    async fill(staging) {
      const [file, packages] = [join(staging, 'requirements.txt'), join(staging, 'site-packages')];
      await mkdir(packages);
      // With a byte-order mark pip reads UTF-8, whatever the locale.
      await writeFile(file, `\uFEFF${spec.lines.join('\n')}\n`);
      const args = ['--only-binary=:all:', '--no-compile', ...target.pipOptions, '--requirement', file];
      const failure = await pipInstall(python, packages, args, target.markers);
      if (failure) throw explain(failure, target, file);
      await checkPlatforms(packages, target);
      await writeFile(join(staging, ARCHIVE), await packSitePackages(packages));
      await rm(packages, { recursive: true });
    },
  });
  return readFile(join(folder, ARCHIVE));
}

function explain({ message, unmatched }: PipFailure, target: Target, file: string): UserError {
  if (!unmatched) {
    return new UserError(
      `Could not build the requirements for ${target.description}: ${message.replaceAll(file, 'requirements')}`,
    );
  }
  const { requirement, versions } = unmatched;
  let hint = 'Check its name. A package that has to be compiled needs a custom image.';
  if (versions.length > 0) hint = `These versions have one: ${versions.slice(-5).join(', ')}.`;
  if (/^pyspark\b(?!-)/i.test(requirement)) hint = 'EMR brings its own PySpark, so leave it out of the requirements.';
  return new UserError(`${requirement} has no wheel for ${target.description}.`, { hint });
}

/** A requirement given by URL or path gets past --only-binary, and is then compiled for this machine. */
async function checkPlatforms(packages: string, { platforms, description }: Target): Promise<void> {
  if (!platforms) return;
  for (const name of (await readdir(packages)).filter((entry) => entry.endsWith('.dist-info'))) {
    const wheel = await readFile(join(packages, name, 'WHEEL'), 'utf8');
    const built = [...wheel.matchAll(/^Tag: \S+-(\S+)/gm)].flatMap(([, platform = '']) => platform.split('.'));
    const isFromSource = (await readdir(join(packages, name))).includes('direct_url.json');
    if (isFromSource && !built.some((platform) => platform === 'any' || platforms.includes(platform))) {
      throw new UserError(
        `${name.replace('.dist-info', '')} was built for ${built.join(', ')}, and not for ${description}.`,
        {
          hint: 'Require a wheel of it, or use a custom image.',
        },
      );
    }
  }
}
