import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { aLocalEnvironment, REPOSITORY_ROOT } from '@runyard/testkit';
import { describeEngine } from '@runyard/testkit/contracts';
import { openLocal } from '../src/index.ts';
import { aFolder } from './folder.ts';

const PROGRAMS = { succeeds: 'pass', fails: 'raise SystemExit(3)', hangs: 'import time; time.sleep(600)' };

describeEngine('spark-submit', () => {
  const folder = aFolder();
  const environment = aLocalEnvironment(folder);
  return {
    engine: openLocal(environment, { onProgress() {}, pythonFolder: join(REPOSITORY_ROOT, 'python') }).engine,
    requestFor(program) {
      writeFileSync(`${folder}${program}.py`, PROGRAMS[program]);
      return { jobDriver: { sparkSubmit: { entryPoint: `${folder}${program}.py` } } };
    },
  };
});
