import { resolve } from 'node:path';
import { isUploaded, type Job, type Path, withoutAlias } from '@runyard/catalog';

export interface CodePath {
  field: Path;
  declared: string;
  /** The absolute path. */
  path: string;
  mayBeFolder: boolean;
}

/** The paths that a job has uploaded. */
export function codePathsOf({ program, folder }: Job): CodePath[] {
  const paths: CodePath[] = [];
  const add = (declared: string | undefined, ...field: Path): void => {
    if (declared === undefined || !isUploaded(declared)) return;
    const role = field[0];
    const path = resolve(folder, role === 'files' || role === 'archives' ? withoutAlias(declared) : declared);
    paths.push({
      field: [program.kind, ...field],
      declared,
      path,
      mayBeFolder: role === 'pyFiles' || role === 'archives',
    });
  };
  if (program.kind === 'hive') {
    add(program.query, 'query');
    add(program.initQueryFile, 'initQueryFile');
    return paths;
  }
  add(program.entryPoint, 'entryPoint');
  if (typeof program.requirements === 'string') add(program.requirements, 'requirements');
  for (const list of ['jars', 'pyFiles', 'files', 'archives'] as const) {
    program[list].forEach((declared, index) => add(declared, list, index));
  }
  return paths;
}
