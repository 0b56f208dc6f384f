import { execFileSync } from 'node:child_process';
import { REPOSITORY_ROOT } from './project.ts';

/** Builds the command, and the generated code that the source imports. */
export function setup(): void {
  execFileSync(process.execPath, ['--import', 'tsx', 'packages/cli/scripts/build.ts'], {
    cwd: REPOSITORY_ROOT,
    stdio: 'inherit',
  });
}
