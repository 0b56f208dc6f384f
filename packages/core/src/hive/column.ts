export type Format = 'parquet' | 'orc' | 'csv' | 'json';

export interface Column {
  /** In lower case, as Glue stores it. */
  name: string;
  /** A Hive type in canonical spelling: lower case, no spaces, no aliases. */
  type: string;
}
