/** `database.table` in lower case, with the environment's `databasePrefix` applied. */
export type TableName = string;

export type Format = 'parquet' | 'orc' | 'csv' | 'json';

export interface Column {
  /** In lower case, as Glue stores it. */
  name: string;
  /** A Hive type in canonical spelling: lower case, no spaces, no aliases. */
  type: string;
}

export interface CsvOptions {
  header: boolean;
  sep: string;
  /** Left out unless the user declared quoting, which needs another SerDe. */
  quote?: string;
}

export type Check = { severity: 'error' | 'warn' } & (
  | { kind: 'notNull'; columns: string[] }
  | { kind: 'unique'; columns: string[] }
  | { kind: 'where'; condition: string }
  | { kind: 'minRows'; rows: number }
  | { kind: 'maxRowChange'; fraction: number }
);
