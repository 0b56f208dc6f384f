import { PortError } from '@runyard/reconciler';
import { runProgram } from './programs.ts';

export interface Python {
  /** The interpreter itself, since a shim such as pyenv's is slow and answers by the working folder. */
  path: string;
  /** Such as `3.11`. */
  version: string;
}

const OLDEST_MINOR = 8;
const DESCRIBE = 'import sys; print(sys.version_info[0], sys.version_info[1], sys.executable)';

/** `PYSPARK_PYTHON` if it is set, as for Spark itself. */
export async function findPython(): Promise<Python> {
  const chosen = process.env.PYSPARK_PYTHON;
  for (const command of chosen ? [chosen] : ['python3', 'python']) {
    const { stdout } = await runProgram(command, ['-c', DESCRIBE], { PYTHONIOENCODING: 'utf-8' });
    const [, minor, path] = /^3 (\d+) (.+)$/m.exec(stdout) ?? [];
    if (path && Number(minor) >= OLDEST_MINOR) return { path, version: `3.${minor}` };
  }
  const needed = `Python 3.${OLDEST_MINOR} or later`;
  throw chosen
    ? new PortError('refused', `PYSPARK_PYTHON is ${chosen}, which is not ${needed}.`, { hint: 'Correct or unset it.' })
    : new PortError('refused', `This needs ${needed}, and there is none on the PATH.`, {
        hint: 'Install it with pip, for example by `brew install python` or `sudo apt install python3 python3-pip`.',
      });
}
