import { UserError } from '@runyard/core';

/** The values of `--partition`. One flag may hold several keys as they are printed: `dt=2026-12-01/site=a`. */
export function parsePartition(flags: string[] = []): Record<string, string> {
  const values = new Map<string, string>();
  for (const pair of flags.flatMap((flag) => flag.split(/\/(?=[a-z]\w*=)/i))) {
    const [, name, value] = /^\s*(\w+)\s*=(.+)$/s.exec(pair) ?? [];
    if (name === undefined || value === undefined) {
      throw new UserError(`--partition "${pair}" is not a key and a value.`, { hint: 'Write it as dt=2026-12-01.' });
    }
    const key = name.toLowerCase();
    if ((values.get(key) ?? value) !== value) throw new UserError(`--partition gives "${key}" two values.`);
    values.set(key, value);
  }
  return Object.fromEntries(values);
}
