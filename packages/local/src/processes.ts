import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { PortError } from '@runyard/reconciler';
import { hasCode } from './store/faults.ts';

/**
 * When the process of that id started, as opaque text, or `undefined` if none is running. An id alone proves nothing:
 * it is reused after a reboot, and in a container without an init it outlives its process.
 */
export function startOf(pid: number): string | undefined {
  return process.platform === 'linux' ? startInProc(pid) : startByPs(pid);
}

function startInProc(pid: number): string | undefined {
  let stat: string;
  try {
    stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ESRCH')) return undefined;
    throw error;
  }
  // The fields that follow the command's name, which may itself hold spaces and brackets. See proc_pid_stat(5).
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields[0] === 'Z' || fields[0] === 'X' ? undefined : fields[19];
}

function startByPs(pid: number): string | undefined {
  const env = { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' };
  const ps = spawnSync('ps', ['-o', 'state=', '-o', 'lstart=', '-p', String(pid)], { encoding: 'utf8', env });
  if (ps.error || ps.signal)
    throw new PortError('transient', 'Could not run ps to look for a job run.', { cause: ps.error });
  const [state, ...start] = ps.stdout.trim().split(/\s+/);
  return !state || state.startsWith('Z') ? undefined : start.join(' ');
}
