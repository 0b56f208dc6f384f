import { canonicalType, type Column, DAY_MS } from '@runyard/core';
import { isUploaded as isRelative } from '../code/paths.ts';
import type { Input, Output } from '../model/job.ts';
import type { Check } from '../model/table.ts';
import type { CheckDefinition, InputDefinition, OutputDefinition } from '../schema/data.ts';
import { declared, millisecondsIn } from './fields.ts';
import { absoluteFrom } from './paths.ts';

/** `producers` has the job that writes each table, by the table's name without the prefix. */
export function resolveInput(
  name: string,
  definition: InputDefinition,
  { folder, databasePrefix, producers }: { folder: string; databasePrefix: string; producers: Map<string, string> },
): Input {
  const { location, format = 'parquet', options = {}, waitFor, runs } = definition;
  const table = definition.table?.toLowerCase();
  const producer = producers.get(table ?? '');
  if (producer !== undefined) {
    const keys = Object.entries(definition.partition ?? {}).map(([key, value]) => [key.toLowerCase(), value] as const);
    return declared({
      kind: 'catalog',
      name,
      table: `${databasePrefix}${table}`,
      producer,
      partition: Object.fromEntries(keys),
      runs,
    });
  }
  const absolute = location !== undefined && isRelative(location) ? absoluteFrom(folder, location) : location;
  return declared({ kind: 'outside', name, location: absolute, table, format, options, waitFor });
}

export function resolveOutput(name: string, definition: OutputDefinition, databasePrefix: string): Output {
  const {
    format = 'parquet',
    replace = 'all',
    allowEmpty = false,
    allowBreakingChange = false,
    adopt = false,
  } = definition;
  const types = new Map<string, string>();
  for (const [column, type] of Object.entries(definition.columns ?? {})) {
    types.set(column.toLowerCase(), canonicalType(type) ?? type);
  }
  const keys = new Set<string>();
  const asKey = (written: string): Column => {
    const key = written.toLowerCase();
    keys.add(key);
    return { name: key, type: types.get(key) ?? 'string' };
  };
  const partition = Object.entries(definition.partition ?? {}).map(([key, value]) => ({ key: asKey(key), value }));
  const partitionBy = (definition.partitionBy ?? []).map(asKey);
  // Listing only the keys' types leaves the rest to be read from the files.
  const columns = [...types].filter(([column]) => !keys.has(column)).map(([column, type]) => ({ name: column, type }));
  return declared({
    name,
    table: databasePrefix + definition.table.toLowerCase(),
    description: definition.description,
    format,
    csv: format === 'csv' ? { header: false, sep: ',', ...definition.options } : undefined,
    partition,
    partitionBy,
    columns: columns.length > 0 ? columns : undefined,
    replace,
    allowEmpty,
    allowBreakingChange,
    adopt,
    checks: (definition.checks ?? []).map(resolveCheck),
    expireAfterMs: millisecondsIn(definition.expireAfter),
    retain: { versions: definition.retain?.versions ?? 3, forMs: millisecondsIn(definition.retain?.for) ?? 7 * DAY_MS },
  });
}

function resolveCheck({ severity = 'error', notNull, unique, where, minRows, maxRowChange }: CheckDefinition): Check {
  const lower = (columns: string[]): string[] => columns.map((column) => column.toLowerCase());
  if (notNull) return { severity, kind: 'notNull', columns: lower(notNull) };
  if (unique) return { severity, kind: 'unique', columns: lower(unique) };
  if (where !== undefined) return { severity, kind: 'where', condition: where.trim() };
  if (minRows !== undefined) return { severity, kind: 'minRows', rows: minRows };
  return { severity, kind: 'maxRowChange', fraction: parseFloat(maxRowChange ?? '') / 100 };
}
