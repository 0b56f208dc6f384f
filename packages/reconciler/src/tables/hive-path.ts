/** What Hive and Spark write for a null, and for the empty string. */
export const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

// eslint-disable-next-line no-control-regex -- Hive escapes the control characters
const ESCAPED = /[\u0000-\u001f\u007f"#%'*/:=?\\{[\]^]/g;

/** A value as Spark spells it in a folder's name. Spaces, `+`, `}` and all beyond ASCII stay as they are. */
export function escapePartitionValue(value: string): string {
  if (value === '') return NULL_PARTITION;
  return value.replace(ESCAPED, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);
}

/** Not URL decoding: each `%XX` is one character, `+` is a plus, and any other `%` is itself. */
export function unescapePartitionValue(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** Such as `dt=2026-12-01/site=a`. Empty for no keys. */
export function partitionPath(keys: readonly string[], values: readonly string[]): string {
  return keys.map((key, index) => `${key}=${escapePartitionValue(values[index] ?? '')}`).join('/');
}
