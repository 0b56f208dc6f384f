import { isRunnerSql, isSqlCli, type SparkProgram } from '@runyard/catalog';
import { UserError } from '@runyard/core';
import { inheritedConf, ownConf } from '../sizing/settings.ts';
import { ENV_PREFIX, SPARK_KEY } from '../spark-keys.ts';
import type { AttemptScope } from './attempt-scope.ts';
import type { JobRunRequest } from './bodies.ts';
import { joinParameters, SETTING_BY_OPTION, survivesParameters } from './parameters.ts';
import { sqlRunnerArgument } from './sql-argument.ts';

export interface RenderedDriver {
  jobDriver: JobRunRequest['jobDriver'];
  /** The settings whose values the string of parameters might alter. They travel in a classification. */
  awkward: Record<string, string>;
}

/** The folder, in each worker's working folder, into which the service unpacks the requirements. */
const REQUIREMENTS_FOLDER = 'runyard-requirements';

export function renderSparkDriver(run: AttemptScope, program: SparkProgram): RenderedDriver {
  const conf = new Map(Object.entries(run.expandValues(ownConf(run.catalog, run.job, program))));
  const inherited = run.expandValues(inheritedConf(run.catalog, run.job));
  const current = (key: string): string[] => [conf.get(key) ?? inherited[key] ?? ''].filter((value) => value !== '');

  const requirements = run.added('requirements');
  if (requirements) {
    for (const key of Object.values(ENV_PREFIX).map((prefix) => `${prefix}PYTHONPATH`)) {
      conf.set(key, [`./${REQUIREMENTS_FOLDER}`, ...current(key)].join(':'));
    }
  }
  const modules = run.added('modules');
  const added: Record<string, string[]> = {
    [SPARK_KEY.pyFiles]: modules ? [modules] : [],
    [SPARK_KEY.archives]: requirements ? [`${requirements}#${REQUIREMENTS_FOLDER}`] : [],
  };

  const words = program.class ? ['--class', program.class] : [];
  const declared = declaredLists(run, program);
  for (const [option, key] of SETTING_BY_OPTION) {
    const [own = [], ours = []] = [declared[key], added[key]];
    if (own.length + ours.length === 0) continue;
    // The option replaces the setting, so what that holds comes along: the job's always, and an inherited one unless
    // the job has a list of its own.
    const kept = own.length === 0 || conf.has(key) ? current(key) : [];
    conf.delete(key);
    words.push(option, [...own, ...kept, ...ours].join(','));
  }

  const awkward: Record<string, string> = {};
  for (const [key, value] of conf) {
    if (survivesParameters(value)) words.push('--conf', `${key}=${value}`);
    else awkward[key] = value;
  }
  // The service puts the entry point after the parameters, where this option takes it as the file to run.
  if (isSqlCli(program)) words.push('-f');

  const { entryPoint, args } = renderCommand(run, program);
  const sparkSubmit = {
    entryPoint,
    ...(args.length > 0 && { entryPointArguments: args }),
    ...(words.length > 0 && { sparkSubmitParameters: joinParameters(words) }),
  };
  return { jobDriver: { sparkSubmit }, awkward };
}

function declaredLists(run: AttemptScope, program: SparkProgram): Record<string, string[]> {
  const lists: Record<string, string[]> = { [SPARK_KEY.packages]: program.packages };
  for (const role of ['jars', 'pyFiles', 'files', 'archives'] as const) {
    lists[SPARK_KEY[role]] = program[role].map((path) => run.locate(role, path));
  }
  return lists;
}

function renderCommand(run: AttemptScope, program: SparkProgram): { entryPoint: string; args: string[] } {
  const entryPoint = run.locate('entryPoint', program.entryPoint);
  if (isRunnerSql(program)) {
    const runner = run.added('sqlRunner');
    if (!runner) throw new Error(`The code of ${run.job.name} lacks the SQL runner`);
    return { entryPoint: runner, args: [sqlRunnerArgument(run, entryPoint)] };
  }
  const args = program.args.map((template) => run.expand(template));
  const blank = args.findIndex((argument) => argument.trim() === '');
  if (blank >= 0) {
    throw new UserError(
      `Argument ${blank + 1} of ${run.job.name} is blank, and EMR Serverless refuses a blank argument.`,
      {
        hint: 'Join it to its option, as in --name=VALUE, or pass it in "env".',
      },
    );
  }
  return { entryPoint, args };
}
