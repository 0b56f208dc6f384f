import { join } from 'node:path';
import { COLUMNS, queryOf, type GraphNode } from '../catalogs/graph.ts';
import { pythonPeer } from './install.ts';
import type { Peer } from './peer.ts';

const VERSION = '0.236.4';

const LOAD = `from sqlmesh import Context
print(len(Context(paths=".").models), "models")`;

const CONFIG = `gateways: { local: { connection: { type: duckdb } } }
model_defaults: { dialect: duckdb }
disable_anonymized_analytics: true
`;

/** A model for each job, with its schedule and its columns. */
export async function sqlmesh(graph: GraphNode[], root: string): Promise<Peer> {
  const home = await pythonPeer('sqlmesh', [`sqlmesh==${VERSION}`]);
  const columns = Object.entries(COLUMNS).map((column) => column.join(' '));
  const files: Record<string, string> = { 'sqlmesh/config.yaml': CONFIG };
  for (const node of graph) {
    const model = `MODEL (name lake.${node.name}, kind FULL, cron '${node.cron}', columns (${columns.join(', ')}));`;
    files[`sqlmesh/models/${node.name}.sql`] = `${model}\n${queryOf(node, (other) => `lake.${other}`)}`;
  }
  return {
    name: `SQLMesh ${VERSION} load`,
    files,
    command: {
      program: join(home, 'bin/python'),
      args: ['-c', LOAD],
      cwd: 'sqlmesh',
      env: { SQLMESH__DISABLE_ANONYMIZED_ANALYTICS: 'true', SQLMESH_HOME: join(root, 'sqlmesh-home') },
      prints: new RegExp(`^${graph.length} models`, 'm'),
    },
    caches: ['sqlmesh/.cache'],
  };
}
