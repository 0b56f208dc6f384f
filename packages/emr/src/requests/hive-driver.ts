import type { HiveProgram } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import type { AttemptScope } from './attempt-scope.ts';
import { joinParameters, survivesParameters } from './parameters.ts';
import type { RenderedDriver } from './spark-driver.ts';

export function renderHiveDriver(run: AttemptScope, program: HiveProgram): RenderedDriver {
  const words: string[] = [];
  const awkward: Record<string, string> = {};
  for (const [key, value] of Object.entries(run.expandValues(program.conf))) {
    if (survivesParameters(value)) words.push('--hiveconf', `${key}=${value}`);
    else awkward[key] = value;
  }
  for (const [name, value] of Object.entries(run.expandValues(program.vars))) {
    // No classification holds Hive's variables, so what would need an escape has no safe way to the job.
    if (/["\\\r\n]/.test(value)) {
      throw new UserError(
        `The Hive variable "${name}" of ${run.job.name} holds a double quote, a backslash or a line break.`,
        {
          hint: `EMR Serverless may alter those. Move it to "conf", and read it as \${hiveconf:${name}}.`,
        },
      );
    }
    words.push('--hivevar', `${name}=${value}`);
  }
  const hive = {
    query: run.locate('entryPoint', program.query),
    ...(program.initQueryFile !== undefined && { initQueryFile: run.locate('initQuery', program.initQueryFile) }),
    ...(words.length > 0 && { parameters: joinParameters(words) }),
  };
  return { jobDriver: { hive }, awkward };
}
