import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser } from 'playwright-core';
import { refuseInUnitTest } from '../unit-tests.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** `CHROMIUM`, or the first on the path. */
export function findChromium(): string | undefined {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
}

/** A headless browser that reaches no network. */
export async function launchChromium(): Promise<Browser> {
  refuseInUnitTest('a browser', 'browser');
  const executablePath = findChromium();
  if (executablePath === undefined)
    throw new Error('Chromium is not installed. Install it, or set CHROMIUM to its path.');
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath, args: ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND'] });
}
