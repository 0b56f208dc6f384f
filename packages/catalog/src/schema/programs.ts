import Type from 'typebox';
import { block, choice, count, spelled, text, textMap, texts } from './fields.ts';
import { PROFILES } from './profiles.ts';

const memory = spelled('^[1-9][0-9]{0,8} ?[mMgGtT][bB]?$', 'a whole number with its unit, such as 6g or 512m');

function worker(role: keyof typeof PROFILES) {
  const profiles = Object.entries(PROFILES[role]).map(([name, size]) => `\`${name}\` (${size.cores}, ${size.memory})`);
  return block(
    `The size of the ${role}, or a profile's name: ${profiles.join(', ')}.`,
    {},
    {
      cores: count('vCPUs: 1, 2, 4, 8, 16 or 32.', { minimum: 1, default: 4 }),
      memory: memory('The heap. The worker also holds the overhead.', { default: '14g' }),
      memoryOverhead: memory('Memory beside the heap. By default a tenth of it.', { examples: ['2g'] }),
      disk: spelled('^[1-9][0-9]{0,8} ?([gG][bB]?)?$', 'a whole number of gigabytes, such as 100g')('Scratch disk.', {
        default: '20g',
      }),
    },
    { shorthand: { type: 'string', enum: Object.keys(PROFILES[role]) } },
  );
}

export const spark = block(
  'The Spark program. A relative path is uploaded; a URI or an absolute path is sent as it is.',
  { entryPoint: text('The `.py`, `.sql` or `.jar` file to run.', { minLength: 1, examples: ['main.py'] }) },
  {
    args: texts("The program's arguments.", ['--output', '${{ outputs.status.location }}']),
    class: text("A JAR's main class.", { minLength: 1, examples: ['com.example.Main'] }),
    size: choice(
      ['small', 'medium', 'large'],
      'Caps executors at 50, 200 or 500, or at what the limits leave room for.',
    ),
    driver: worker('driver'),
    executor: worker('executor'),
    storage: choice(['standard', 'shuffleOptimized', 'serverless'], 'Scratch space for shuffles.', 'standard'),
    metastore: choice(['glue'], 'Lets the job read tables by name.'),
    conf: textMap('Spark properties.', { 'spark.sql.shuffle.partitions': '8' }),
    env: textMap(
      'Environment variables of the driver and the executors. `EMR.secret@NAME` reads one from Secrets Manager.',
      { RUN_DATE: '${{ run.date }}' },
      { propertyNames: spelled('^[A-Za-z_][A-Za-z0-9_]*$', 'letters, digits and "_"')("The variable's name.") },
    ),
    jars: texts('JARs for the class path.', ['s3://acme-code/connector.jar']),
    pyFiles: texts('Python modules, packages and zip files to import from.', ['../common']),
    files: texts("Files for each worker's working directory.", ['settings.json']),
    archives: texts("Archives to unpack into each worker's working directory.", ['model.tar.gz#model']),
    packages: texts('Maven coordinates. They need an application in a VPC.', ['org.postgresql:postgresql:42.7.4']),
    requirements: Type.Union([Type.String({ minLength: 1 }), Type.Array(Type.String())], {
      description: 'Python dependencies: the path of a requirements file, or its lines.',
      examples: ['requirements.txt', ['holidays==0.58']],
    }),
  },
);

export const hive = block(
  'The Hive program, in place of `spark`.',
  { query: text('The path or URI of the script.', { minLength: 1, examples: ['summary.sql'] }) },
  {
    initQueryFile: text('A script to run first.', { minLength: 1, examples: ['setup.sql'] }),
    conf: textMap('Hive properties, sent as `--hiveconf`.', { 'hive.exec.scratchdir': 's3://acme-lake/scratch' }),
    vars: textMap("The script's variables, sent as `--hivevar`.", { DT: '${{ run.date }}' }),
  },
);

export type SparkDefinition = Type.Static<typeof spark>;
