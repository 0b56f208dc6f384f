import { plainText, safeText } from '@runyard/core';
import type { Store } from '@runyard/reconciler';
import { findLogs, partsOf } from '../logs/files.ts';
import { lastLines } from '../logs/read.ts';

/** Enough for the longest stack traces and the shutdown that follows them. */
const TAIL_LINES = 20_000;

/** The ends of a driver's two streams, without secrets. They may still quote rows. */
export async function readTails(
  store: Store,
  location: string,
  secrets: string[],
): Promise<{ exists: boolean; stdout: string[]; stderr: string[]; notices: string[] }> {
  const logs = await findLogs(store, location);
  const parts = { stdout: partsOf(logs, 'stdout'), stderr: partsOf(logs, 'stderr') };
  const stdout = await lastLines(store, parts.stdout, { count: TAIL_LINES, secrets });
  const stderr = await lastLines(store, parts.stderr, { count: TAIL_LINES, secrets });
  // Again, since a colour in the log may have stood between a secret and its name.
  const safe = (lines: string[]): string[] =>
    lines.map((line) => (plainText(line) === line ? line : safeText(line, secrets)));
  return {
    exists: parts.stdout.length + parts.stderr.length > 0,
    stdout: safe(stdout.lines),
    stderr: safe(stderr.lines),
    notices: [...stdout.notices, ...stderr.notices],
  };
}
