import { parseDuration } from '@runyard/core';

/** The same fields, less those that are undefined: what was not declared is absent from the model. */
export function declared<Fields extends object>(fields: Fields): Fields {
  const present: Partial<Fields> = {};
  for (const key in fields) if (fields[key] !== undefined) present[key] = fields[key];
  return present as Fields;
}

export function millisecondsIn(duration: string | undefined): number | undefined {
  if (duration === undefined) return undefined;
  const ms = parseDuration(duration);
  if (ms === undefined) throw new Error(`The schema let through "${duration}", which is no duration`);
  return ms;
}
