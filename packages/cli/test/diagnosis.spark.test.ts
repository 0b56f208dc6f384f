// The example, broken as a newcomer would break it. One `run` has to lead from the failure to its fix.
import { execFileSync } from 'node:child_process';
import { aProject, type Project } from '@runyard/testkit';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';

const WRITE = 'readings.write.parquet(args.output)';

function theExample() {
  const project = aProject({ example: true });
  project.write({ 'jobs/catalog.yaml': project.read('jobs/catalog.yaml').replace(/retries: \d+/, 'retries: 0') });
  return project;
}

/** What `run` printed, with wrapped lines joined, and what `diagnose` then says. */
async function failureOf(project: Project, job: string) {
  const { exitCode, stderr } = await project.run(['run', job]);
  expect(exitCode).toBe(1);
  expect(stderr).not.toMatch(/\tat org\.apache|py4j/);
  expect(stderr.split('\n').length).toBeLessThan(40);
  const diagnosis = (await project.run(['diagnose', job, '--json'])).json() as any;
  return { printed: stderr.replace(/\s+/g, ' '), diagnosis };
}

function lineOf(project: Project, file: string, text: string) {
  const lines = project.read(file).split('\n');
  const index = lines.findIndex((line) => line.includes(text));
  return { file, line: index + 1, code: lines[index]?.trim() };
}

describe('a broken example', () => {
  it('names the input whose path is missing', async () => {
    const project = theExample();
    project.edit('jobs/readings/job.yaml', '/readings/', '/redings/');
    const { printed, diagnosis } = await failureOf(project, 'readings');
    expect(diagnosis).toMatchObject({
      exception: { type: 'AnalysisException' },
      frame: lineOf(project, 'jobs/readings/ingest.py', 'spark.read.csv'),
      finding: { signature: 'missing-path' },
    });
    expect(printed).toContain('/sample/redings. That is the location of the input raw.');

    const { stdout } = await project.run('logs readings --stream stdout');
    expect(stdout).toMatch(/^Traceback[^]*Path does not exist/);
    expect((await project.run('status')).stdout).toMatch(/readings +failed[^]*runyard diagnose readings/);
  });

  it('names the package of a module that a sibling module imports', async () => {
    const project = theExample();
    project.write({ 'jobs/readings/cleaning.py': '"""Cleans."""\nimport sklearn\n' });
    project.edit('jobs/readings/ingest.py', 'import argparse', 'import argparse\nimport cleaning');
    const { printed, diagnosis } = await failureOf(project, 'readings');
    expect(diagnosis.frame).toMatchObject({ file: 'jobs/readings/cleaning.py', line: 2 });
    expect(printed).toContain("ModuleNotFoundError: No module named 'sklearn' at jobs/readings/cleaning.py:2");
    expect(printed).toContain('In jobs/readings/job.yaml: spark: requirements: [scikit-learn]');
  });

  it('explains nanosecond timestamps, and its YAML makes the job pass', async () => {
    const project = theExample();
    const nanos = { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'NANOS' } as const;
    const file = parquetWriteBuffer({
      schema: [
        { name: 'root', num_children: 1 },
        { name: 'at', type: 'INT64', repetition_type: 'REQUIRED', logical_type: nanos },
      ],
      columnData: [{ name: 'at', data: [1n] }],
    });
    const definition = `kind: Job\nname: nanos\nspark:\n  entryPoint: nanos.sql\ninputs:\n  raw: { location: ./sample/nanos/ }\n`;
    project.write({
      'jobs/sample/nanos/part-0.parquet': new Uint8Array(file),
      'jobs/nanos.yaml': definition,
      'jobs/nanos.sql': 'SELECT * FROM raw',
    });
    const { printed, diagnosis } = await failureOf(project, 'nanos');
    expect(printed).toContain('AnalysisException: Illegal Parquet type: INT64 (TIMESTAMP(NANOS,false))');
    expect(diagnosis.finding.signature).toBe('nanosecond-timestamp');

    project.edit('jobs/nanos.yaml', 'spark:', diagnosis.finding.yaml.text);
    expect((await project.run('run nanos')).exitCode).toBe(0);
  });

  it('tells a driver that ran out of memory from the dead connection that Python sees', async () => {
    const project = theExample();
    project.edit('jobs/readings/job.yaml', 'spark:', 'spark:\n  driver: { cores: 1, memory: 480m }');
    project.edit('jobs/readings/ingest.py', WRITE, 'spark.range(1).selectExpr("space(int(id) + 900000000)").collect()');
    const { printed, diagnosis } = await failureOf(project, 'readings');
    expect(diagnosis).toMatchObject({
      exception: { type: 'OutOfMemoryError' },
      frame: lineOf(project, 'jobs/readings/ingest.py', 'collect()'),
      finding: { signature: 'out-of-memory' },
    });
    expect(printed).toContain('The driver (1 vCPU and a heap of 480m) ran out of memory.');
    expect(printed).toContain('spark: driver: { cores: 1, memory: 2g }');
  });

  it("points at the query's own line for a misspelt column", async () => {
    const project = theExample();
    const definition = project.read('jobs/sensor-status/job.yaml');
    const fromCsv =
      'inputs:\n  readings: { location: ../sample/readings/, format: csv, options: { header: true } }\n\n';
    project.write({ 'jobs/sensor-status/job.yaml': definition.replace(/inputs:[^]*?\n\n/, fromCsv) });
    project.edit('jobs/sensor-status/status.sql', 'avg(humidity)', 'avg(humidty)');
    const { printed, diagnosis } = await failureOf(project, 'sensor-status');
    expect(diagnosis.frame).toEqual(lineOf(project, 'jobs/sensor-status/status.sql', 'humidty'));
    expect(printed).toContain('Did you mean "humidity"?');
  });

  it("finds a JAR's root cause and its own line", async () => {
    const project = theExample();
    const source = `package com.acme;
      public class Main {
        static int parse(String text) { return Integer.parseInt(text); }
        public static void main(String[] args) {
          try { parse("seven"); } catch (RuntimeException e) { throw new IllegalStateException("Cannot start", e); }
        }
      }`;
    project.write({
      'build/Main.java': source,
      'jobs/jvm.yaml': 'kind: Job\nname: jvm\nspark: { entryPoint: main.jar, class: com.acme.Main }\n',
    });
    execFileSync('javac', ['-d', 'build', 'build/Main.java'], { cwd: project.folder });
    execFileSync('jar', ['cf', 'jobs/main.jar', '-C', 'build', 'com'], { cwd: project.folder });
    const { printed } = await failureOf(project, 'jvm');
    expect(printed).toContain('NumberFormatException: For input string: "seven" at Main.java:3');
  });
});
