import { ENVIRONMENT } from './environment.ts';
import { COLUMNS, type GraphNode } from './graph.ts';

const APPLICATIONS = 20;

/** A catalog with the environments `local` and `prod`, and a folder for each job with its definition and script. */
export function catalogFiles(graph: GraphNode[], options: { partitionBy?: string } = {}): Record<string, string> {
  const files: Record<string, string> = { 'jobs/catalog.yaml': CATALOG };
  for (let index = 0; index < Math.min(APPLICATIONS, graph.length); index++) {
    files[`jobs/applications/app-${index}.yaml`] = application(index);
  }
  for (const node of graph) {
    files[`${folderOf(node)}/job.yaml`] = job(node, options.partitionBy);
    files[scriptOf(node)] = script(node);
  }
  return files;
}

function scriptOf(node: GraphNode): string {
  return `${folderOf(node)}/main.py`;
}

function folderOf({ index, name }: GraphNode): string {
  return `jobs/team-${Math.floor(index / 100)}/${name}`;
}

const CATALOG = `kind: Catalog
version: 1
name: bench
defaults:
  retries: 2
  timeout: 1h
  spark:
    driver: { cores: 2, memory: 4g }
    executor: { cores: 2, memory: 4g }
    conf: { spark.dynamicAllocation.maxExecutors: 2 }
vars: { raw: ./raw }
environments:
  prod:
${Object.entries(ENVIRONMENT)
  .map(([field, value]) => `    ${field}: '${value}'`)
  .join('\n')}
    limits: { vcpu: 100000 }
    wakeUps: true
    vars: { raw: s3://bench-raw }
`;

function application(index: number): string {
  return `kind: Application
name: app-${index}
releaseLabel: emr-7.12.0
architecture: ARM64
maximumCapacity: { cpu: 4000, memory: 16000GB }
schedulerConfiguration: { maxConcurrentRuns: 1000 }
`;
}

function job({ index, name, cron, upstream }: GraphNode, partitionBy: string | undefined): string {
  const inputs = upstream.map(
    (other) => `  ${other}:\n    table: lake.${other}\n    partition: { dt: '\${{ run.date }}' }`,
  );
  const outside = `  raw:\n    location: \${{ vars.raw }}/${name}/\n    format: parquet`;
  const reads = (upstream.length > 0 ? upstream : ['raw']).map((input) => `'\${{ inputs.${input}.location }}'`);
  return `kind: Job
name: ${name}
description: Builds the table ${name}.
application: app-${index % APPLICATIONS}
schedule: '${cron}'
inputs:
${inputs.join('\n') || outside}
spark:
  entryPoint: main.py
  args: [--output, '\${{ outputs.main.location }}', --inputs, ${reads.join(', ')}]
outputs:
  main:
    table: lake.${name}
    partition: { dt: '\${{ run.date }}' }${partitionBy ? `\n    partitionBy: [${partitionBy}]` : ''}
    columns:
${Object.entries(COLUMNS)
  .map(([column, type]) => `      ${column}: ${type}`)
  .join('\n')}
    checks:
      - minRows: 1
`;
}

function script({ name }: GraphNode): string {
  return `import argparse

from pyspark.sql import SparkSession

parser = argparse.ArgumentParser()
parser.add_argument("--inputs", nargs="+")
parser.add_argument("--output")
args = parser.parse_args()

spark = SparkSession.builder.appName("${name}").getOrCreate()
spark.read.parquet(*args.inputs).write.parquet(args.output)
`;
}
