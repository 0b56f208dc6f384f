import Type from 'typebox';
import { block, choice, count, duration, flag, listOf, spelled, text, textMap, texts } from './fields.ts';

// What a job reads and writes.

const table = spelled(
  '^[A-Za-z][A-Za-z0-9_]*\\.[A-Za-z][A-Za-z0-9_]*$',
  'database.table, each of letters, digits and "_" and starting with a letter',
);

function format(description: string) {
  return choice(['parquet', 'orc', 'csv', 'json'], description, 'parquet');
}

function columns(description: string) {
  return listOf(Type.String(), description, { minItems: 1, examples: [['site', 'status']] });
}

const character = spelled('^[^\\r\\n]$', 'a single character, such as ";" or "\\t" in double quotes');

export const input = block(
  'One input: a `table` or a `location`.',
  {},
  {
    table: table('A table that a job here writes, which is awaited and pinned, or one in the metastore.', {
      examples: ['silver.readings'],
    }),
    partition: textMap('The partition to read: a value for each key that the producer fixes.', {
      dt: '${{ run.date }}',
    }),
    runs: block(
      "A span of the producer's run times, all of them awaited. In place of `partition`.",
      {
        from: text('The start of the span, included.', { examples: ['${{ run.time - 1d }}'] }),
        to: text('The end of the span, included.', { examples: ['${{ run.time - 1h }}'] }),
      },
      {},
    ),
    location: text('The URI or path of data from outside the catalog.', {
      minLength: 1,
      examples: ['${{ vars.raw }}/devices/'],
    }),
    format: format('The format of the data at `location`.'),
    options: textMap("Options of Spark's reader, for a `.sql` job's view of `location`.", { header: 'true' }),
    waitFor: text('A file below `location` that must exist before the job starts.', {
      minLength: 1,
      examples: ['_SUCCESS'],
    }),
  },
);

const check = block(
  'One check.',
  {},
  {
    notNull: columns('Columns that may hold no null.'),
    unique: columns('Columns whose values together occur once.'),
    where: text('A Spark SQL condition that every row must meet.', { minLength: 1, examples: ['readings > 0'] }),
    minRows: count('The fewest rows.', { minimum: 0, examples: [3] }),
    maxRowChange: spelled('^\\d+(\\.\\d+)? ?%$', 'a percentage such as 50%')(
      'How far the row count may be from the previous one.',
      { examples: ['50%'] },
    ),
    severity: choice(['error', 'warn'], 'With `warn`, a failure is reported and the output is published.', 'error'),
  },
  { exactlyOneOf: ['notNull', 'unique', 'where', 'minRows', 'maxRowChange'] },
);

export const output = block(
  'One output.',
  { table: table('The table to publish.', { examples: ['gold.sensor_status'] }) },
  {
    description: text("The table's description in Glue.", { prose: true }),
    format: format('The format that the job writes.'),
    options: block(
      "How a CSV output is written, in the words of Spark's writer.",
      {},
      {
        header: flag('Whether each file starts with a line of column names.', false),
        sep: character('The separator.', { default: ',' }),
        quote: character('The quote character. Readers ignore quotes unless it is given.'),
      },
    ),
    partition: textMap('The partition keys that the run fixes, and their values.', { dt: '${{ run.date }}' }),
    partitionBy: texts('The partition keys that the job writes as folders.', ['site']),
    columns: textMap(
      'The contract: each column and its Hive type. Parquet may go without. A partition key not listed is a string.',
      { status: 'string', readings: 'bigint' },
    ),
    replace: choice(
      ['all', 'written'],
      'What a publication replaces under its fixed keys: everything, or only the partitions that the job wrote.',
      'all',
    ),
    allowEmpty: flag('Whether an output with no rows is published.', false),
    allowBreakingChange: flag(
      'Lets through a change of schema that would break readers, if no data of the old schema stays in the table.',
      false,
    ),
    adopt: flag("Takes over a table of this name that exists without Runyard's mark.", false),
    checks: listOf(check, 'What the output must pass before it is published.'),
    expireAfter: duration('How long after its run time a partition is taken from readers. `retain` counts from then.', {
      examples: ['400d'],
    }),
    retain: block(
      'How long replaced data is kept. `gc` deletes it once it is past both limits.',
      {},
      {
        versions: count('How many versions to keep, counting the one that readers see.', { minimum: 0, default: 3 }),
        for: duration('How long to keep one after it was replaced.', { default: '7d' }),
      },
    ),
  },
);

export type InputDefinition = Type.Static<typeof input>;
export type OutputDefinition = Type.Static<typeof output>;
export type CheckDefinition = Type.Static<typeof check>;
