import { releaseOf } from '@runyard/emr';
import { PortError } from '@runyard/reconciler';
import type { OnProgress } from './cache.ts';
import { findJava, installJava, type Java } from './java.ts';
import { findPython, type Python } from './python.ts';
import { findSpark, installSpark, type Spark } from './spark.ts';

export interface Toolchain {
  python: Python;
  java: Java;
  spark: Spark;
}

/** Finds or installs what it takes to run a release's Spark. A lack is a `PortError`, so it costs no attempt. */
export async function provideToolchain(releaseLabel: string, onProgress: OnProgress): Promise<Toolchain> {
  const sparkVersion = releaseOf(releaseLabel).spark;
  const found = await inspectToolchain(releaseLabel);
  const { python } = found;
  // Java first: it is the smaller download, and the likelier to be out of reach.
  const java = found.java ?? (await installJava(found.spark?.version ?? sparkVersion, python, onProgress));
  return { python, java, spark: found.spark ?? (await installSpark(sparkVersion, python, onProgress)) };
}

/** Installs nothing. What it leaves out, the first job run will install. */
export async function inspectToolchain(releaseLabel: string): Promise<Partial<Toolchain> & { python: Python }> {
  if (process.platform === 'win32') {
    throw new PortError('refused', 'The local environment runs Spark on Linux and macOS.', {
      hint: 'On Windows, use WSL.',
    });
  }
  const sparkVersion = releaseOf(releaseLabel).spark;
  const spark = findSpark(sparkVersion);
  const [python, java] = await Promise.all([findPython(), findJava(spark?.version ?? sparkVersion)]);
  return { python, java, spark };
}
