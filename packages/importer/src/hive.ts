import { readOptions, splitAssignment } from '@runyard/emr';
import { type Fields, present, type Remarks } from './outcome.ts';
import type { RequestReader } from './request-reader.ts';
import { refuseRelative, refuseWords } from './wording.ts';

const FIELD_BY_OPTION = new Map([
  ['--hiveconf', 'conf'],
  ['-hiveconf', 'conf'],
  ['--hivevar', 'vars'],
  ['-hivevar', 'vars'],
  ['--define', 'vars'],
  ['-d', 'vars'],
]);

export function hiveDefinition(hive: RequestReader, remarks: Remarks): Fields {
  const query = hive.text('query') ?? '';
  const initQueryFile = hive.text('initQueryFile');
  const { conf, vars, unknown } = parseHiveParameters(hive.text('parameters'));
  hive.finish();
  refuseRelative('query', query, remarks);
  if (initQueryFile !== undefined) refuseRelative('initQueryFile', initQueryFile, remarks);
  refuseWords('parameters', unknown, remarks);
  return present({ query, initQueryFile, conf, vars });
}

export function parseHiveParameters(
  text = '',
): Record<'conf' | 'vars', Record<string, string>> & { unknown: string[] } {
  const { pairs, unknown } = readOptions(text, (option) => FIELD_BY_OPTION.has(option));
  const assigned = (field: string): Record<string, string> =>
    Object.fromEntries(
      pairs.filter(([option]) => FIELD_BY_OPTION.get(option) === field).map((pair) => splitAssignment(...pair)),
    );
  return { conf: assigned('conf'), vars: assigned('vars'), unknown };
}
