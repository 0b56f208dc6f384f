import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { asPortError, hasCode } from '../store/faults.ts';

export type OnProgress = (message: string) => void;

const STALE_LOCK_MS = 15_000;
const LOCK_RETRY_MS = 250;
const REMINDER_MS = 20_000;

/** A path in the per-user cache. */
export function cachePath(...parts: string[]): string {
  const { RUNYARD_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  return resolve(RUNYARD_CACHE_DIR || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'runyard'), ...parts);
}

/**
 * Makes a folder of the cache, unless it is there. `fill` works in another folder, which is then renamed, so one that
 * exists is whole. The lock only saves a second caller the same work.
 */
export async function cached(
  folder: string,
  work: { doing: string; onProgress: OnProgress; fill(staging: string): Promise<void> },
): Promise<void> {
  if (existsSync(folder)) return;
  try {
    await mkdir(dirname(folder), { recursive: true });
    const release = await lock(folder, () =>
      work.onProgress(`${work.doing}: waiting for another process to finish it`),
    );
    const started = Date.now();
    const remind = (): void => work.onProgress(`${work.doing}: ${Math.round((Date.now() - started) / 1000)} s so far`);
    const reminders = setInterval(remind, REMINDER_MS);
    try {
      if (existsSync(folder)) return;
      await removeStaging(folder);
      work.onProgress(`${work.doing}. This is done once, and kept in ${dirname(folder)}`);
      const staging = await mkdtemp(`${folder}.staging-`);
      await work.fill(staging);
      await rename(staging, folder);
    } finally {
      clearInterval(reminders);
      await removeStaging(folder);
      await release();
    }
  } catch (error) {
    if (existsSync(folder)) return;
    throw error instanceof Error && 'code' in error ? asPortError(error, `fill ${folder}`) : error;
  }
}

async function lock(folder: string, onWait: () => void): Promise<() => Promise<void>> {
  // It hooks the process's signals when it loads, which most commands have no need of.
  const { default: lockfile } = await import('proper-lockfile');
  for (let tries = 0; ; tries++) {
    try {
      return await lockfile.lock(folder, { realpath: false, stale: STALE_LOCK_MS, onCompromised: () => undefined });
    } catch (error) {
      if (!hasCode(error, 'ELOCKED')) throw error;
    }
    if (tries === 0) onWait();
    await sleep(LOCK_RETRY_MS);
  }
}

/** Takes what interrupted installs left, too. Renamed first, so that a half-deleted one cannot become the folder. */
async function removeStaging(folder: string): Promise<void> {
  for (const name of await readdir(dirname(folder))) {
    if (!name.startsWith(`${basename(folder)}.staging-`)) continue;
    const path = join(dirname(folder), name);
    // The pip of a killed caller may still be writing here. What it leaves goes next time.
    await rename(path, `${path}~`)
      .then(() => rm(`${path}~`, { recursive: true, force: true }))
      .catch(() => undefined);
  }
}
