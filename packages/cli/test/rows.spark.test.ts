// P10 on real Spark, in a workflow: every row holds an address, and no address may leave the warehouse.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { aProject, aWorkflowRun, type Project } from '@runyard/testkit';
import { expect, it } from 'vitest';

const ADDRESS = /@example\.com/;

const CATALOG = `kind: Catalog
version: 1
name: crm
defaults: { application: etl }
environments:
  local: { samples: false, alerts: [{ githubIssue: true }, { webhookEnv: SLACK_URL }] }
---
kind: Application
name: etl
releaseLabel: emr-7.12.0
`;

const SCRIPT = `import sys

from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()
rows = [(1, "ada@example.com", None), (2, "bob@example.com", "ok")]
people = spark.createDataFrame(rows, "id int, email string, status string").coalesce(1)
what, location = sys.argv[1:3]
if what == "people":
    people.write.parquet(location)
elif what == "lines":
    people.select("email", "id").write.csv(location)
elif what == "headless":
    people.select("id", "email").write.csv(location)
else:
    # The table's own folder, where samples lie beside the two rows of a refused attempt.
    found = spark.read.option("recursiveFileLookup", "true").parquet(location + "../../people")
    assert found.count() == 2
    found.selectExpr("cast(email as int) as id").write.parquet(location)
`;

const job = (name: string, output: object) =>
  JSON.stringify({
    kind: 'Job',
    name,
    spark: {
      entryPoint: 'main.py',
      args: [name, '${{ outputs.out.location }}'],
      conf: { 'spark.sql.ansi.enabled': true },
    },
    outputs: { out: { table: `gold.${name}`, retain: { for: '0s' }, ...output } },
  });

const CSV = { format: 'csv', columns: { id: 'int', email: 'string' } };
const JOBS = {
  people: { checks: [{ notNull: ['status'] }, { where: 'cast(email as int) > 0' }] },
  lines: CSV,
  headless: { ...CSV, options: { header: true } },
  cast: {},
};

function filesBelow(project: Project, folder: string): Record<string, string> {
  const paths = readdirSync(project.path(folder), { recursive: true, encoding: 'utf8' }).map((path) => folder + path);
  const textOf = (path: string) =>
    (path.endsWith('.gz') ? gunzipSync(readFileSync(project.path(path))) : project.read(path)).toString();
  return Object.fromEntries(
    paths.filter((path) => statSync(project.path(path)).isFile()).map((path) => [path, textOf(path)]),
  );
}

const withAnAddress = (places: Record<string, string>) =>
  Object.keys(places).filter((place) => ADDRESS.test(places[place]));

it(
  'keeps the rows of failed checks, malformed lines and cast errors in the warehouse',
  { timeout: 900_000 },
  async () => {
    const definitions = Object.entries(JOBS).map(([name, output]) => job(name, output));
    const project = aProject({
      files: { 'jobs/all.yaml': [CATALOG, ...definitions].join('\n---\n'), 'jobs/main.py': SCRIPT },
    });
    const { env, summary, github } = await aWorkflowRun();
    const places: Record<string, string> = {};
    const commands = [
      ...Object.keys(JOBS).flatMap((name) => [`run ${name}`, `diagnose ${name} --json`, `history ${name} --json`]),
      ...['reconcile', 'status', 'report --out out'],
    ];
    for (const command of commands) {
      const { stdout, stderr } = await project.run(command, { env });
      places[command] = stdout + stderr;
    }
    const state = Object.entries(filesBelow(project, '.runyard/state/')).filter(
      ([path]) => !/\/logs\/applications\/|\/code\//.test(path),
    );
    Object.assign(places, Object.fromEntries(state), filesBelow(project, 'out/'), {
      summary: summary(),
      alerts: JSON.stringify([github.messages, github.issues]),
    });
    expect(state.filter(([path]) => path.includes('/logs/inspections/2'))).toHaveLength(3);
    expect([github.messages.length, github.issues.length]).toEqual([4, 4]);
    expect(withAnAddress(places)).toEqual([]);

    const cast = 'NumberFormatException: [CAST_INVALID_INPUT] …';
    expect(places['run people']).toContain('1 of 2 rows has a null');
    expect(places['run people']).toContain(cast);
    expect(places['run lines']).toContain('has 2 rows that cannot be read as its columns.');
    expect(places['run headless']).toContain('first line does not name its columns');
    expect(places['run cast']).toContain(cast);
    expect(github.messages.find((text) => text.includes('gold.cast'))).toContain(
      'Root exception: SparkNumberFormatException [CAST_INVALID_INPUT]',
    );
    expect(places['run cast']).toContain('at jobs/main.py:19');

    const atATerminal = async (name: string) => (await project.run(`diagnose ${name} --json`)).json();
    expect(await atATerminal('people')).toMatchObject({
      failedChecks: [
        { samples: ['{"id":1,"email":"ada@example.com","status":null}'] },
        { detail: expect.stringContaining("The value 'ada@example.com'") },
      ],
    });
    expect(await atATerminal('lines')).toMatchObject({
      message: expect.stringContaining('such as "ada@example.com,1" and "bob@example.com,2"'),
    });
    expect(await atATerminal('cast')).toMatchObject({ exception: { message: expect.stringMatching(ADDRESS) } });

    expect(withAnAddress(filesBelow(project, '.runyard/warehouse/')).filter((path) => path.includes('/_'))).toEqual(
      ['headless', 'lines', 'people'].map((name) =>
        expect.stringMatching(`/gold/${name}/_[^/]+\\.samples/_rows.json$`),
      ),
    );
    expect(await project.run('gc')).toMatchObject({ exitCode: 0 });
    expect(filesBelow(project, '.runyard/warehouse/')).toEqual({});
  },
);
