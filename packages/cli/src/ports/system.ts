import { randomInt } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { formatDuration, instantAt, SECOND_MS, ServiceTime } from '@runyard/core';
import type { Clock, Host } from '@runyard/reconciler';

export const systemClock: Clock = {
  now: () => instantAt(Date.now()),
  sleep: (ms) => setTimeout(ms),
  every(ms, tick) {
    const timer = setInterval(tick, ms).unref();
    return () => clearInterval(timer);
  },
};

/** AWS's time, for its clients to keep. It is the host's until one of them has had a reply. */
export function awsTime(warn: (message: string) => void): ServiceTime {
  return new ServiceTime((aheadMs) => {
    // It is known only to the second.
    const skew = formatDuration(Math.round(Math.abs(aheadMs) / (10 * SECOND_MS)) * 10 * SECOND_MS);
    warn(
      `Warning: this machine's clock is ${skew} ${aheadMs > 0 ? 'ahead of' : 'behind'} AWS's. Runyard goes by AWS's.`,
    );
  });
}

export function thisHost(): Host {
  return {
    name: hostname() + processIdSpace(),
    pid: process.pid,
    isAlive,
    randomText: (length) => Array.from({ length }, () => randomInt(36).toString(36)).join(''),
  };
}

/** Who the ledger names as having asked. */
export function currentActor(env: NodeJS.ProcessEnv): string {
  // On a re-run GITHUB_ACTOR still names whoever started the first run.
  const onGitHub = env.GITHUB_TRIGGERING_ACTOR || env.GITHUB_ACTOR;
  if (onGitHub) return onGitHub;
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user id that has no name.
    return env.USER || 'unknown';
  }
}

/** Containers and cloned runners share host names but not process ids, and a live holder must never look dead. */
function processIdSpace(): string {
  try {
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').slice(0, 8);
    return `/${boot}-${readlinkSync('/proc/self/ns/pid').replace(/\D/g, '')}`;
  } catch {
    return '';
  }
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** The values that `EMR.secret@` stands for in `local`. They are masked wherever a log shows them. */
export function localSecrets(env: NodeJS.ProcessEnv): string[] {
  return Object.entries(env).flatMap(([name, value]) => (name.startsWith('RUNYARD_SECRET_') && value ? [value] : []));
}
