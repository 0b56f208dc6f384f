import { isPinned, type Job, type Path } from '@runyard/catalog';
import { propertiesIn } from '../properties.ts';

export interface Text {
  text: string;
  path: Path;
  /** `code` is fetched to run, `input` is read, and of a `value` only the program knows the use. */
  use: 'code' | 'input' | 'value';
}

const texts = new WeakMap<Job, Text[]>();

/** Every text of a job that may be, or hold, a location. */
export function locationsIn(job: Job): Text[] {
  const known = texts.get(job);
  if (known) return known;
  const found: Text[] = [];
  const add = (use: Text['use'], text: string | undefined, ...path: Path): void => {
    if (text?.includes('/')) found.push({ use, text, path });
  };
  const { program } = job;
  for (const input of job.inputs) {
    if (!isPinned(input)) add('input', input.location, 'inputs', input.name, 'location');
  }
  if (program.kind === 'spark') {
    add('code', program.entryPoint, 'spark', 'entryPoint');
    for (const field of ['jars', 'pyFiles', 'files', 'archives', 'args'] as const) {
      for (const [index, text] of program[field].entries())
        add(field === 'args' ? 'value' : 'code', text, 'spark', field, index);
    }
    for (const [name, text] of Object.entries(program.env)) add('value', text, 'spark', 'env', name);
    for (const { value, path } of propertiesIn(job)) add('value', value, ...path);
  } else {
    for (const field of ['query', 'initQueryFile'] as const) add('code', program[field], 'hive', field);
    for (const field of ['conf', 'vars'] as const) {
      for (const [name, text] of Object.entries(program[field])) add('value', text, 'hive', field, name);
    }
  }
  texts.set(job, found);
  return found;
}
