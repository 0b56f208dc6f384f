import { join } from 'node:path';
import { COLUMNS, queryOf, type GraphNode } from '../catalogs/graph.ts';
import { pythonPeer } from './install.ts';
import type { Peer } from './peer.ts';

/** Installing 1.12 downloads a parser from GitHub, where this needs only a package index. */
const VERSION = '1.11.16';

/** A model for each job, with its columns in a file of properties. */
export async function dbt(graph: GraphNode[]): Promise<Peer> {
  const home = await pythonPeer('dbt', [`dbt-core==${VERSION}`, 'dbt-duckdb==1.11.1']);
  const files: Record<string, string> = {
    'dbt/dbt_project.yml': 'name: bench\nprofile: bench\nflags: { send_anonymous_usage_stats: false }\n',
    'dbt/profiles.yml': 'bench: { target: dev, outputs: { dev: { type: duckdb } } }\n',
  };
  const columns = Object.entries(COLUMNS).map(([name, type]) => `      - { name: ${name}, data_type: ${type} }\n`);
  for (const node of graph) {
    const { name } = node;
    files[`dbt/models/${name}.sql`] = queryOf(node, (other) => `{{ ref('${other}') }}`);
    files[`dbt/models/${name}.yml`] =
      `models:\n  - name: ${name}\n    description: Builds the table ${name}.\n    columns:\n${columns.join('')}`;
  }
  return {
    name: `dbt ${VERSION} parse`,
    files,
    command: {
      program: join(home, 'bin/python'),
      args: [join(home, 'bin/dbt'), 'parse', '--no-partial-parse', '--profiles-dir', '.'],
      cwd: 'dbt',
      env: { DO_NOT_TRACK: '1' },
    },
    caches: ['dbt/target'],
  };
}
