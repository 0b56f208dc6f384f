import type { StorageDescriptor, Table } from '@aws-sdk/client-glue';
import type { CsvOptions } from '@runyard/catalog';
import type { Format } from '@runyard/core';

const HIVE = 'org.apache.hadoop.hive';
const PLAIN_CSV = `${HIVE}.serde2.lazy.LazySimpleSerDe`;
const QUOTED_CSV = `${HIVE}.serde2.OpenCSVSerde`;
const TEXT = {
  input: 'org.apache.hadoop.mapred.TextInputFormat',
  output: `${HIVE}.ql.io.HiveIgnoreKeyTextOutputFormat`,
};

/** The Hadoop classes of each format. Runyard writes the first SerDe, and recognises them all. */
const CLASSES: Record<Format, { input: string; output: string; serDes: [string, ...string[]] }> = {
  parquet: {
    input: `${HIVE}.ql.io.parquet.MapredParquetInputFormat`,
    output: `${HIVE}.ql.io.parquet.MapredParquetOutputFormat`,
    serDes: [`${HIVE}.ql.io.parquet.serde.ParquetHiveSerDe`],
  },
  orc: {
    input: `${HIVE}.ql.io.orc.OrcInputFormat`,
    output: `${HIVE}.ql.io.orc.OrcOutputFormat`,
    serDes: [`${HIVE}.ql.io.orc.OrcSerde`],
  },
  csv: { ...TEXT, serDes: [PLAIN_CSV, QUOTED_CSV] },
  json: { ...TEXT, serDes: ['org.openx.data.jsonserde.JsonSerDe', 'org.apache.hive.hcatalog.data.JsonSerDe'] },
};

export const HEADER_LINES = 'skip.header.line.count';

/** The part of a storage descriptor that tells readers how to decode the files. */
export function storageFormat(
  format: Format,
  csv: CsvOptions | undefined,
): Pick<StorageDescriptor, 'InputFormat' | 'OutputFormat'> & {
  SerdeInfo: { SerializationLibrary: string; Parameters: Record<string, string> };
} {
  const { input, output, serDes } = CLASSES[format];
  const isQuoted = format === 'csv' && csv?.quote !== undefined;
  return {
    InputFormat: input,
    OutputFormat: output,
    SerdeInfo: { SerializationLibrary: isQuoted ? QUOTED_CSV : serDes[0], Parameters: serDeParameters(format, csv) },
  };
}

/** `undefined` for a view, a link, or a table format that keeps its own list of files. */
export function formatOf(table: Table): { format: Format | undefined; csv?: CsvOptions } {
  const { InputFormat, SerdeInfo } = table.StorageDescriptor ?? {};
  const { table_type: tableFormat, 'spark.sql.sources.provider': provider = '' } = table.Parameters ?? {};
  if (table.TableType?.endsWith('VIEW') || table.TargetTable || tableFormat || /delta|hudi|iceberg/i.test(provider)) {
    return { format: undefined };
  }
  const serDe = SerdeInfo?.SerializationLibrary ?? '';
  const formats = Object.keys(CLASSES) as Format[];
  const format = formats.find((name) => CLASSES[name].input === InputFormat && CLASSES[name].serDes.includes(serDe));
  if (format !== 'csv') return { format };

  const parameters = SerdeInfo?.Parameters ?? {};
  const header = Number(table.Parameters?.[HEADER_LINES] ?? parameters[HEADER_LINES] ?? 0) > 0;
  const csv =
    serDe === QUOTED_CSV
      ? { header, sep: parameters.separatorChar ?? ',', quote: parameters.quoteChar ?? '"' }
      : { header, sep: parameters['field.delim'] ?? '\u0001' };
  return { format, csv };
}

function serDeParameters(format: Format, { sep = ',', quote }: Partial<CsvOptions> = {}): Record<string, string> {
  switch (format) {
    case 'parquet':
      return { 'serialization.format': '1' };
    case 'orc':
      // Athena would otherwise match columns by position.
      return { 'serialization.format': '1', 'orc.column.index.access': 'false' };
    case 'csv':
      // Spark escapes with a backslash, and writes null as nothing.
      return quote === undefined
        ? { 'field.delim': sep, 'serialization.format': sep, 'serialization.null.format': '' }
        : { separatorChar: sep, quoteChar: quote, escapeChar: '\\' };
    case 'json':
      return {};
  }
}
