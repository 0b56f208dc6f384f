/** `database.table` in lower case, with the environment's `databasePrefix` applied. */
export type TableName = string;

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
