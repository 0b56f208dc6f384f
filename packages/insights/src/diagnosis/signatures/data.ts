// What the job reads or writes is not where, or not what, it expects.
import { isPinned } from '@runyard/catalog';
import { LEFT_OUT, suggest } from '@runyard/core';
import { confChange, jobChange, sparkChange } from '../../remedies/yaml-change.ts';
import { type FailureEvidence, isLocal, type Remedy, type Signature } from './signature.ts';

export const DATA_SIGNATURES: Signature[] = [
  {
    name: 'nanosecond-timestamp',
    pattern: /Illegal Parquet type: INT64 \(TIMESTAMP\(NANOS/,
    explain: ({ job }) => ({
      cause: 'An input has timestamps in nanoseconds, as pandas writes them, and Spark cannot read those.',
      fix: 'Rewrite it in microseconds (pandas: coerce_timestamps="us"). Or read the column as a bigint of nanoseconds.',
      yaml: confChange(job, { 'spark.sql.legacy.parquet.nanosAsLong': true }),
    }),
  },
  {
    name: 'missing-path',
    pattern: /(?:Input path|Path) does not exist: (.+?)\.?(?: SQLSTATE.*)?;?$/m,
    explain: (evidence, [, path = '']) => missingPath(evidence, path.replace(/^file:\/*/, '/')),
  },
  {
    name: 'empty-input',
    catchesNames: true,
    pattern: /Unable to infer schema for (\w+)/,
    explain: (_, [, format = '']) => ({
      cause: `An input's location exists, and holds no ${format} files.`,
      fix: 'Check its `location` and `format`. If the files come later, let the input wait for one with `waitFor: _SUCCESS`.',
    }),
  },
  {
    name: 'path-exists',
    pattern: /[Pp]ath (\S+) already exists/,
    explain: ({ attempt }, [, path = '']) =>
      path.includes(attempt.id)
        ? {
            cause: "The job writes to its output's location twice.",
            fix: 'Write once, or use mode("append"). Each attempt has a fresh location, so that doubles no rows.',
          }
        : {
            cause: `The job writes to ${path}, which is no output's location and holds earlier data.`,
            fix: 'Declare an output, and pass ${{ outputs.NAME.location }} to the script.',
          },
  },
  {
    name: 'file-on-one-worker',
    pattern: /FileNotFoundException: (?:File )?file:(\S+)|FileNotFoundError: \[Errno 2\][^:\n]*: '([^'\n]+)'/,
    explain(evidence: FailureEvidence, [, sparkPath, pythonPath]: RegExpExecArray): Remedy | undefined {
      if (sparkPath !== undefined && isLocal(evidence)) return undefined;
      const path = sparkPath ?? pythonPath ?? '';
      const name = path.slice(path.lastIndexOf('/') + 1);
      const files = evidence.job?.program.kind === 'spark' ? evidence.job.program.files : [];
      return {
        cause: `${path} is not on the worker. Workers share no disk, and have only the files that the job ships.`,
        fix: 'Keep data in S3. Ship a small file with the job, and open it by its bare name.',
        yaml:
          name === LEFT_OUT
            ? undefined
            : sparkChange(evidence.job, `files: [${[...files, name].map((file) => JSON.stringify(file)).join(', ')}]`),
      };
    },
  },
  {
    name: 'input-replaced',
    pattern: /underlying files have been updated|NoSuchKey|HIVE_CANNOT_OPEN_SPLIT|FAILED_READ_FILE\.FILE_NOT_EXIST/,
    explain: ({ job }) => ({
      cause: 'A file was deleted while the job was reading it, as when its writer overwrites it in place.',
      fix: 'If a job of this catalog writes it, declare it as an input by `table`, which pins it. Otherwise let the job try again.',
      yaml: jobChange(job, `retries: ${(job?.retries ?? 0) + 1}`),
    }),
  },
  {
    name: 'partition-schema-mismatch',
    pattern:
      /HIVE_PARTITION_SCHEMA_MISMATCH|Parquet column cannot be converted|SchemaColumnConvertNotSupported|CANNOT_MERGE_SCHEMAS/,
    explain: () => ({
      cause: "Files or partitions of one input disagree on a column's type.",
      fix: 'Rebuild the old ones (`runyard backfill` on their job), or read each part by itself and cast it.',
    }),
  },
  {
    name: 'partition-value',
    pattern: /HIVE_INVALID_PARTITION_VALUE|For input string: "[^"]*" is not an integer/,
    explain: () => ({
      cause: "A table that the job reads has a partition whose value is not of its key's type.",
      fix: 'Drop or rename that partition in Glue, or make the key a string.',
    }),
  },
  {
    name: 'malformed-record',
    pattern:
      /MALFORMED_RECORD_IN_PARSING|Malformed records are detected|BadRecordException|CSV header does not conform|Number of column in CSV header/,
    explain: () => ({
      cause: 'A line of a CSV or JSON input does not fit the schema that the job reads it with.',
      fix: 'Mend the input or the schema. To pass over such lines, read with the mode DROPMALFORMED.',
    }),
  },
  {
    name: 'unknown-column',
    pattern: /UNRESOLVED_COLUMN|cannot resolve '[^\n]*' given input columns|Column '[^\n]*' does not exist/,
    explain({ attempt, failure }: FailureEvidence): Remedy | undefined {
      const [, column, listed = ''] = /name `(.+?)` cannot be resolved(?:[^[\n]*\[(.*?)\])?/.exec(failure) ?? [];
      const near =
        column &&
        suggest(
          column,
          listed
            .replaceAll('`', '')
            .split(', ')
            .map((name) => name.replace(/.*\./, '')),
        );
      const table = attempt.pins[0]?.table;
      return {
        cause: `The job uses a column${column ? `, ${column},` : ''} that its data does not have.`,
        fix: near
          ? `Did you mean "${near}"?`
          : `Correct the name.${table ? ` \`runyard show ${table}\` lists the columns of its input.` : ''}`,
      };
    },
  },
  {
    name: 'unknown-table',
    catchesNames: true,
    pattern: /The table or view (\S+) cannot be found|Table or view not found: ([\w.`]+)/,
    explain({ job, catalog }: FailureEvidence, [, modern, older]: RegExpExecArray): Remedy | undefined {
      const name = (modern ?? older ?? '').replaceAll('`', '');
      const cause = `Spark knows no table or view named ${name}.`;
      const inputs = job?.inputs ?? [];
      const isSql = job?.program.kind === 'spark' && /\.sql$/i.test(job.program.entryPoint);
      const meant = inputs.find((input) => input.table === catalog.environment.databasePrefix + name)?.name;
      const near =
        meant ??
        suggest(
          name,
          inputs.map((input) => input.name),
        );
      if (isSql && (near ?? !name.includes('.'))) {
        const fix = near ? `Did you mean the input "${near}"?` : 'Declare it under `inputs`.';
        return { cause: `${cause} A .sql job sees each input as a view of the input's name.`, fix };
      }
      return {
        cause,
        fix: 'Declare it under `inputs` and read its location. To read tables by name on AWS, use the Glue metastore.',
        yaml: sparkChange(job, 'metastore: glue'),
      };
    },
  },
  {
    name: 'sql-syntax',
    pattern: /PARSE_SYNTAX_ERROR|ParseException/,
    explain: ({ conf }) => ({
      cause: 'Spark cannot parse the SQL.',
      fix: Object.values(conf).some((value) => value.includes('\\"'))
        ? 'If it comes from `conf`, write its quotes without backslashes: the value reaches Spark as it is.'
        : 'Correct the statement at that position.',
    }),
  },
  {
    name: 'speculative-direct-write',
    pattern: /Direct Write: ENABLED/,
    inLog: true,
    explain: ({ conf, job }) =>
      conf['spark.speculation'] === 'true'
        ? {
            cause: 'Speculation is on while tasks write straight to S3, so two copies of a task can destroy a file.',
            fix: 'Turn speculation off, or write Parquet with the optimized committer.',
            yaml: confChange(job, { 'spark.speculation': false }),
          }
        : undefined,
  },
];

function missingPath(evidence: FailureEvidence, path: string): Remedy {
  const { job, attempt } = evidence;
  const cause = `Nothing is at ${path}.`;
  const pin = attempt.pins.find(({ location }) => `${path}/`.startsWith(location));
  if (pin) {
    return {
      cause: `${cause} That is within the input ${pin.input}, as attempt ${pin.attemptId} published it.`,
      fix: `Read \${{ inputs.${pin.input}.location }} as it is: its fixed partition keys are not folders. If its files are gone, run the job that writes ${pin.table} again.`,
    };
  }
  const input = job?.inputs.find((each) => !isPinned(each) && each.location && mayExpandTo(each.location, path));
  if (!input) return { cause, fix: 'Correct the path in the script or in `args`. Better, declare it under `inputs`.' };
  return {
    cause: `${cause} That is the location of the input ${input.name}.`,
    fix: 'Correct its `location`, or the var in it. If the data only comes later, wait for it.',
    yaml: jobChange(job, 'inputs:', `  ${input.name}:`, '    waitFor: _SUCCESS'),
  };
}

function mayExpandTo(template: string, path: string): boolean {
  return `${path}/`.startsWith(template.split('${{')[0] ?? '');
}
