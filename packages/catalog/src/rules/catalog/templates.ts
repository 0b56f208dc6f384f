import { OPENING } from '../../expressions/parse.ts';
import type { Path } from '../../yaml/nodes.ts';

export interface WrittenTemplate {
  path: Path;
  text: string;
}

const found = new WeakMap<object, WrittenTemplate[]>();

/** Each text in a definition that holds an expression. Several rules ask, so the answer is kept. */
export function templatesIn(definition: object): WrittenTemplate[] {
  let templates = found.get(definition);
  if (!templates) {
    collect(definition, [], (templates = []));
    found.set(definition, templates);
  }
  return templates;
}

function collect(value: object, path: (string | number)[], templates: WrittenTemplate[]): void {
  const isList = Array.isArray(value);
  for (const key of Object.keys(value)) {
    const child = (value as Record<string, unknown>)[key];
    path.push(isList ? Number(key) : key);
    if (typeof child === 'object' && child !== null) collect(child, path, templates);
    else if (typeof child === 'string' && child.includes(OPENING)) templates.push({ path: [...path], text: child });
    path.pop();
  }
}

/** What a job's field may refer to, beside the `vars.*` and `environment` that every field may. */
export function scopeOf([top, second, third]: Path): 'attempt' | 'run time' | 'prose' | 'nothing' {
  if (top === 'description' || (top === 'outputs' && third === 'description')) return 'prose';
  if (top === 'tags') return 'attempt';
  if (top === 'spark' || top === 'hive')
    return ['args', 'conf', 'env', 'vars'].includes(String(second)) ? 'attempt' : 'nothing';
  if (top === 'inputs' || top === 'outputs') {
    return ['partition', 'runs', 'location', 'waitFor'].includes(String(third)) ? 'run time' : 'nothing';
  }
  return 'nothing';
}
