import { counted } from '@runyard/core';
import type { CellValue } from '@runyard/insights';
import type { TableContents } from '@runyard/insights/show';
import { blocks, columns, labelled, wrap } from '../terminal/layout.ts';
import type { Style } from '../terminal/style.ts';
import { oneLine, truncate, widthOf } from '../terminal/text.ts';

const LABEL_WIDTH = 12;
const CELL_WIDTH = { least: 24, most: 60 };
const MOST_PARTITIONS = 5;
const NUMERIC = /^(?:tinyint|smallint|int|bigint|float|double|decimal)/;

export function renderTable(contents: TableContents, style: Style): string {
  const { colors, width } = style;
  const { table, format, location, partitionKeys, partitions, rowCount, rows, notes } = contents;
  const facts = [
    rowCount === null ? 'rows not counted' : counted(rowCount, 'row'),
    ...(partitionKeys.length > 0 ? [counted(partitions.length, 'partition')] : []),
    ...(format ? [format] : []),
  ];
  const listed = partitions.slice(-MOST_PARTITIONS).map(({ values, location: at }) => {
    const name = partitionKeys.map((key, index) => `${key}=${values[index] ?? ''}`).join('/');
    return [oneLine(name), colors.dim(oneLine(at.startsWith(location) ? at.slice(location.length) : at))];
  });
  const earlier = partitions.length - listed.length;
  const head = [
    `${colors.bold(oneLine(table))}: ${facts.join(', ')}`,
    ...labelled('Location', [oneLine(location)], LABEL_WIDTH),
    ...labelled(
      'Partitions',
      [...(earlier > 0 ? [colors.dim(`${earlier} before these`)] : []), ...columns(listed)],
      LABEL_WIDTH,
    ),
  ];
  const unseen = (rowCount ?? 0) - rows.length;
  const more = rows.length > 0 && unseen > 0 ? [colors.dim(`and ${counted(unseen, 'more row')}`)] : [];
  return blocks(
    head,
    [...grid(contents, style), ...more],
    notes.flatMap((note) => wrap(note, width)),
  );
}

/** A wide table runs past the edge rather than lose columns. Long values are cut first. */
function grid({ columns: fields, rows }: TableContents, { colors, width }: Style): string[] {
  const draw = (cellWidth: number): string[] => {
    const cell = (value: CellValue | undefined): string =>
      value === null || value === undefined
        ? colors.dim('null')
        : truncate(oneLine(typeof value === 'object' ? JSON.stringify(value) : String(value)), cellWidth);
    return columns(
      [
        fields.map(({ name }) => colors.bold(oneLine(name))),
        fields.map(({ type }) => colors.dim(truncate(oneLine(type), cellWidth))),
        ...rows.map((row) => fields.map(({ name }) => cell(row[name]))),
      ],
      (column) => NUMERIC.test(fields[column]?.type ?? ''),
    );
  };
  const roomy = draw(CELL_WIDTH.most);
  return roomy.every((line) => widthOf(line) <= width) ? roomy : draw(CELL_WIDTH.least);
}
