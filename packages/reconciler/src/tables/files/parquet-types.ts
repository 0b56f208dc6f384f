import type { Column } from '@runyard/core';
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { UnfitOutput } from '../checks/unfit-output.ts';
import { foldNames } from './contract.ts';

/** By physical type and annotation. An unsigned integer takes the next larger type, as in Spark. */
const PRIMITIVES: Record<string, string> = {
  BOOLEAN: 'boolean',
  FLOAT: 'float',
  DOUBLE: 'double',
  INT32: 'int',
  'INT32 INT_8': 'tinyint',
  'INT32 INT_16': 'smallint',
  'INT32 INT_32': 'int',
  'INT32 UINT_8': 'smallint',
  'INT32 UINT_16': 'int',
  'INT32 UINT_32': 'bigint',
  'INT32 DATE': 'date',
  INT64: 'bigint',
  'INT64 INT_64': 'bigint',
  'INT64 UINT_64': 'decimal(20,0)',
  'INT64 TIMESTAMP_MILLIS': 'timestamp',
  'INT64 TIMESTAMP_MICROS': 'timestamp',
  INT96: 'timestamp',
  BYTE_ARRAY: 'binary',
  'BYTE_ARRAY STRING': 'string',
  'BYTE_ARRAY UTF8': 'string',
  'BYTE_ARRAY ENUM': 'string',
  'BYTE_ARRAY JSON': 'string',
  'BYTE_ARRAY BSON': 'binary',
  FIXED_LEN_BYTE_ARRAY: 'binary',
};

const MAX_DECIMAL_PRECISION = 38;

/** The fields of a Parquet group with their Hive types, as Spark reads them. */
export function hiveColumns(group: SchemaTree): Column[] {
  return foldNames(group.children.map((field) => ({ name: field.element.name, type: fieldType(field) })));
}

function fieldType(field: SchemaTree): string {
  return field.element.repetition_type === 'REPEATED' ? `array<${valueType(field)}>` : valueType(field);
}

function valueType(node: SchemaTree): string {
  const annotation = annotationOf(node.element);
  const type = node.element.type ? primitiveType(node.element, annotation) : groupType(node, annotation);
  if (type !== undefined) return type;

  const column = node.path.join('.');
  if (annotation === 'TIMESTAMP_NANOS') {
    throw new UnfitOutput(
      `has nanosecond timestamps in the column ${column}, which Spark cannot read. Write microseconds ` +
        '(with pandas or PyArrow: coerce_timestamps="us").',
    );
  }
  const parquetType = [node.element.type ?? 'group', annotation].join(' ').trim();
  throw new UnfitOutput(
    `has the column ${column} of the Parquet type ${parquetType}, which has no Hive type. Cast it.`,
  );
}

/** The logical type in the words of the older converted types, which is all that some writers give. */
function annotationOf({ logical_type: logical, converted_type: converted }: SchemaElement): string | undefined {
  if (logical?.type === 'INTEGER') return `${logical.isSigned ? 'INT' : 'UINT'}_${logical.bitWidth}`;
  if (logical?.type === 'TIMESTAMP') return `TIMESTAMP_${logical.unit}`;
  return logical?.type ?? converted;
}

function primitiveType(element: SchemaElement, annotation: string | undefined): string | undefined {
  if (annotation !== 'DECIMAL') return PRIMITIVES[[element.type, annotation].join(' ').trim()];
  const { precision, scale = 0 } = element.logical_type?.type === 'DECIMAL' ? element.logical_type : element;
  return precision !== undefined && precision <= MAX_DECIMAL_PRECISION ? `decimal(${precision},${scale})` : undefined;
}

function groupType(group: SchemaTree, annotation: string | undefined): string | undefined {
  if (annotation === undefined) {
    const fields = hiveColumns(group).map(({ name, type }) => `${name}:${type}`);
    return fields.length > 0 ? `struct<${fields.join(',')}>` : undefined;
  }
  const [repeated, ...others] = group.children;
  if (repeated?.element.repetition_type !== 'REPEATED' || others.length > 0) return undefined;
  const [first, second] = repeated.children;
  if (annotation === 'LIST') {
    // Parquet's rules for lists of two levels, in which the repeated field is itself the element.
    const isElement = !first || second || ['array', `${group.element.name}_tuple`].includes(repeated.element.name);
    return `array<${isElement ? valueType(repeated) : fieldType(first)}>`;
  }
  const isMap = annotation === 'MAP' || annotation === 'MAP_KEY_VALUE';
  return isMap && first && second ? `map<${fieldType(first)},${fieldType(second)}>` : undefined;
}
