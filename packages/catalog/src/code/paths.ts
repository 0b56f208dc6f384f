import type { CodeFile } from '../model/code.ts';
import type { Job } from '../model/job.ts';

type Program = Job['program'];

/** Spark's own command line for SQL files. A job that names it runs as it would under `spark-sql -f`. */
export const SQL_CLI_CLASS = 'org.apache.spark.sql.hive.thriftserver.SparkSQLCLIDriver';

/** A relative path is uploaded. A URI or an absolute path is sent as it is. */
export function isUploaded(path: string): boolean {
  return !/^(\/|[a-z][a-z0-9+.-]*:\/)/i.test(path);
}

/** Spark names a file or an archive on the workers after what follows `#`. */
export function withoutAlias(path: string): string {
  return path.replace(/#[^#/]*$/, '');
}

export function takesAlias(role: CodeFile['role']): boolean {
  return role !== 'entryPoint' && role !== 'initQuery';
}

export function isSqlCli(program: Program): boolean {
  return program.kind === 'spark' && program.class === SQL_CLI_CLASS && /\.sql$/i.test(program.entryPoint);
}

/** Whether Runyard's SQL runner runs it. */
export function isRunnerSql(program: Program): boolean {
  return program.kind === 'spark' && /\.sql$/i.test(program.entryPoint) && !isSqlCli(program);
}

/** The paths in a program that are uploaded. */
export function declaredFiles(program: Program): Pick<CodeFile, 'role' | 'declared'>[] {
  const named = (role: CodeFile['role'], paths: (string | undefined)[]): Pick<CodeFile, 'role' | 'declared'>[] =>
    paths.flatMap((declared) => (declared !== undefined && isUploaded(declared) ? [{ role, declared }] : []));
  if (program.kind === 'hive')
    return [...named('entryPoint', [program.query]), ...named('initQuery', [program.initQueryFile])];
  return [
    ...named('entryPoint', [program.entryPoint]),
    ...(['jars', 'pyFiles', 'files', 'archives'] as const).flatMap((role) => named(role, program[role])),
  ];
}
