import { isUploaded, type WrittenTemplate } from '@runyard/catalog';

const EXPANDED_IN_PROGRAMS: unknown[] = ['args', 'conf', 'env', 'vars'];
const CODE_PATHS: unknown[] = ['entryPoint', 'jars', 'pyFiles', 'files', 'archives', 'query', 'initQueryFile'];
const EXPANDED_IN_INPUTS: unknown[] = ['partition', 'runs', 'location', 'options', 'waitFor'];

/** What a job's field may refer to, beside the `vars.*` and `environment` that any text may. */
export function scopeOf({ path, text }: WrittenTemplate): 'attempt' | 'run time' | 'nothing' {
  switch (path[0]) {
    case 'tags':
    case 'configurationOverrides':
      return 'attempt';
    case 'spark':
    case 'hive':
      // Code is uploaded long before an attempt, but the URI of code that is elsewhere can wait for one.
      return EXPANDED_IN_PROGRAMS.includes(path[1]) || (CODE_PATHS.includes(path[1]) && !isUploaded(text))
        ? 'attempt'
        : 'nothing';
    case 'inputs':
      return EXPANDED_IN_INPUTS.includes(path[2]) ? 'run time' : 'nothing';
    case 'outputs':
      return path[2] === 'partition' ? 'run time' : 'nothing';
    default:
      return 'nothing';
  }
}
