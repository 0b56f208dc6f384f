// npm run build && npx tsx packages/testkit/scripts/save-formats.ts N
// Writes the fixtures of the ledger's Nth format, unless they exist. Those of a released format never change.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Project } from '../src/command/project.ts';
import { aBusyWorld } from '../src/snapshots/busy-world.ts';
import { PROJECT_FOLDER, saveFiles } from '../src/snapshots/saved-files.ts';
import { saveWorld } from '../src/snapshots/saved-world.ts';
import { aSteadyWorld } from '../src/snapshots/steady-world.ts';

const CATALOG = `kind: Catalog
version: 1
name: sensors
---
kind: Application
name: etl
releaseLabel: emr-7.12.0
---
kind: Job
name: readings
application: etl
spark:
  entryPoint: main.py
  args: ['\${{ outputs.out.location }}', '\${{ run.hour }}']
outputs:
  out:
    table: gold.readings
    partition: { dt: '\${{ run.date }}' }
`;

const SCRIPT = `import sys

from pyspark.sql import SparkSession

SparkSession.builder.getOrCreate().range(int(sys.argv[2])).coalesce(1).write.parquet(sys.argv[1])
`;

/** Two publications on real Spark, and a third job run that has succeeded with nobody watching. */
async function saveLocal(): Promise<unknown> {
  const catalog = { 'jobs/catalog.yaml': CATALOG, 'jobs/main.py': SCRIPT };
  const project = new Project({ files: catalog, env: { GITHUB_ACTOR: 'tester' } });
  const paths = (): string[] => readdirSync(project.path('.runyard'), { recursive: true, encoding: 'utf8' }).sort();
  try {
    for (const args of ['2026-12-01T01:00', '2026-12-01T02:00', '2026-12-02T03:00 --no-wait']) {
      const { exitCode, stderr } = await project.run(`run readings --at ${args}`);
      if (exitCode !== 0) throw new Error(stderr);
    }
    while (paths().filter((path) => path.endsWith('/result.json')).length < 3) await sleep(500);
    // Logs and checksums are Spark's, the cache may be deleted at any time, and `made-at` names this very folder.
    const kept = paths()
      .map((path) => `.runyard/${path}`)
      .filter((path) => statSync(project.path(path)).isFile() && !/\/state\/(logs|cache)\/|\.crc$|made-at$/.test(path));
    const files = saveFiles(kept.map((path) => [path, readFileSync(project.path(path))]));
    return JSON.parse(JSON.stringify({ catalog, files }).replaceAll(project.folder, PROJECT_FOLDER));
  } finally {
    project.remove();
  }
}

const number = Number(process.argv[2]);
if (!Number.isInteger(number)) throw new Error('Give the number of the format: one more than the last released.');
const FIXTURES = {
  [`format-${number}/aws.json`]: async () => saveWorld(await aBusyWorld()),
  [`format-${number}/local.json`]: saveLocal,
  [`steady/format-${number}.json`]: async () => saveWorld(await aSteadyWorld()),
};
for (const [path, save] of Object.entries(FIXTURES)) {
  const file = join(import.meta.dirname, '../test/fixtures', path);
  mkdirSync(dirname(file), { recursive: true });
  if (!existsSync(file)) writeFileSync(file, `${JSON.stringify(await save(), null, 1)}\n`);
}
