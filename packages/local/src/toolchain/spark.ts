import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PortError } from '@runyard/reconciler';
import { unlessMissing } from '../store/faults.ts';
import { cached, cachePath, type OnProgress } from './cache.ts';
import { pipInstall } from './pip.ts';
import type { Python } from './python.ts';

export interface Spark {
  home: string;
  version: string;
}

/** The user's `SPARK_HOME`, or else what the cache holds for that version. */
export function findSpark(wanted: string): Spark | undefined {
  const { SPARK_HOME } = process.env;
  if (!SPARK_HOME) return sparkAt(join(folderFor(wanted), 'pyspark'));
  const spark = sparkAt(resolve(SPARK_HOME));
  if (spark) return spark;
  throw new PortError(
    'refused',
    `SPARK_HOME is ${SPARK_HOME}, which does not hold bin/spark-submit and Spark's jars.`,
    {
      hint: 'Correct it, or unset it and Runyard installs Spark by itself.',
    },
  );
}

/** Installs `pyspark`, which holds all of Spark, at that version or the nearest that pip's index has. */
export async function installSpark(wanted: string, python: Python, onProgress: OnProgress): Promise<Spark> {
  const folder = folderFor(wanted);
  await cached(folder, {
    doing: `Installing Spark ${wanted} (a download of 300 to 450 MB)`,
    onProgress,
    async fill(staging) {
      let failure = await pipInstall(python, staging, [`pyspark==${wanted}`]);
      const nearest = nearestVersion(wanted, failure?.unmatched?.versions ?? []);
      if (nearest !== undefined) {
        onProgress(`pyspark ${wanted} is not to be had, so installing ${nearest}`);
        failure = await pipInstall(python, staging, [`pyspark==${nearest}`]);
      }
      if (!failure) return;
      throw new PortError('refused', `Could not install Spark ${wanted}: ${failure.message}`, {
        hint: 'Check that `python3 -m pip download pyspark` works here, or set SPARK_HOME to a Spark of your own.',
      });
    },
  });
  const spark = findSpark(wanted);
  if (spark) return spark;
  throw new PortError('refused', `The Spark in ${folder} is damaged.`, { hint: 'Delete that folder, and try again.' });
}

/** The same minor version if there is one, then the same major. Of two that are as near, the later. */
export function nearestVersion(wanted: string, available: readonly string[]): string | undefined {
  const numbersOf = (version: string): number[] => version.split('.').map(Number);
  const target = numbersOf(wanted);
  const distance = (version: string): number => {
    const [major = 0, minor = 0, patch = 0] = numbersOf(version).map((number, at) => number - (target[at] ?? 0));
    const lead = major * 1e8 || minor * 1e4 || patch;
    // Within another line, its latest release is the best.
    const rest = major ? -Math.sign(major) * minor * 1e4 + patch : minor ? patch : 0;
    return Math.abs(lead) - rest - Math.sign(lead) / 2;
  };
  return available.filter((version) => /^\d+\.\d+\.\d+$/.test(version)).sort((a, b) => distance(a) - distance(b))[0];
}

/** Named for the version that was wanted, so that the index is asked only once. */
function folderFor(wanted: string): string {
  return cachePath('spark', `pyspark-${wanted}`);
}

function sparkAt(home: string): Spark | undefined {
  const jars = unlessMissing(() => readdirSync(join(home, 'jars'))) ?? [];
  const version = jars.map((jar) => /^spark-core_[\d.]+-(\d+\.\d+\.\d+)/.exec(jar)?.[1]).find(Boolean);
  return version && existsSync(join(home, 'bin', 'spark-submit')) ? { home, version } : undefined;
}
