import { rmSync } from 'node:fs';
import { catalogFiles } from '../catalogs/catalog.ts';
import { graphOf } from '../catalogs/graph.ts';
import { inProject, inTurn, runyard, timed } from '../measuring/commands.ts';
import { ratio, type Figure, type Row } from '../measuring/row.ts';
import { airflow } from '../peers/airflow.ts';
import { dbt } from '../peers/dbt.ts';
import { sqlmesh } from '../peers/sqlmesh.ts';

export const peers: Row = {
  name: 'peers',
  title: 'The same graph of 1,000 jobs in dbt, Airflow and SQLMesh',
  measure() {
    const graph = graphOf(1000);
    return inProject({ files: catalogFiles(graph) }, async (project) => {
      const figures: Figure[] = [];
      for (const peerFor of [dbt, airflow, sqlmesh]) {
        const { name, files, command, caches } = await peerFor(graph, project.folder);
        project.write(files);
        const times = await inTurn(3, {
          ours: () => timed(project, runyard('validate')),
          theirs() {
            for (const cache of caches) rmSync(project.path(cache), { recursive: true, force: true });
            return timed(project, command);
          },
        });
        figures.push(ratio(`${name} / validate`, times.theirs, times.ours, { atLeast: 5 }));
      }
      return figures;
    });
  },
};
