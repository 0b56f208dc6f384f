import { join } from 'node:path';
import type { GraphNode } from '../catalogs/graph.ts';
import { pythonPeer } from './install.ts';
import type { Peer } from './peer.ts';

const VERSION = '3.3.2';

const IMPORT_DAGS = `from airflow.dag_processing.dagbag import DagBag
bag = DagBag("dags")
print(len(bag.dags), "DAGs", bag.import_errors)`;

/** A DAG file for each job, with one EMR Serverless task. Assets tie them together. */
export async function airflow(graph: GraphNode[], root: string): Promise<Peer> {
  const packages = [`apache-airflow-core==${VERSION}`, 'apache-airflow-providers-amazon==9.39.0'];
  const home = await pythonPeer('airflow', packages);
  return {
    name: `Airflow ${VERSION} DAG import`,
    files: Object.fromEntries(graph.map((node) => [`airflow/dags/${node.name}.py`, dagOf(node)])),
    command: {
      program: join(home, 'bin/python'),
      args: ['-c', IMPORT_DAGS],
      cwd: 'airflow',
      env: {
        AIRFLOW_HOME: join(root, 'airflow'),
        AIRFLOW__CORE__LOAD_EXAMPLES: 'false',
        AIRFLOW__LOGGING__LOGGING_LEVEL: 'ERROR',
      },
      prints: new RegExp(`^${graph.length} DAGs \\{\\}`, 'm'),
    },
    caches: ['airflow/dags/__pycache__'],
  };
}

function dagOf({ name, cron, upstream }: GraphNode): string {
  const schedule = upstream.length > 0 ? `[${upstream.map((other) => `Asset("${other}")`).join(', ')}]` : `"${cron}"`;
  return `from airflow.providers.amazon.aws.operators.emr import EmrServerlessStartJobOperator
from airflow.sdk import DAG, Asset

with DAG("${name}", description="Builds the table ${name}.", schedule=${schedule}):
    EmrServerlessStartJobOperator(
        task_id="run",
        application_id="application",
        execution_role_arn="role",
        job_driver={"sparkSubmit": {"entryPoint": "s3://code/${name}.py", "entryPointArguments": ["{{ ds }}"]}},
        outlets=[Asset("${name}")],
        retries=2,
    )
`;
}
