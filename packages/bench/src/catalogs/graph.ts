/** One job of the graph that Runyard and every peer are given. */
export interface GraphNode {
  index: number;
  /** Of the job and of its table. */
  name: string;
  cron: string;
  /** Empty in the first layer, which reads from outside. */
  upstream: string[];
}

export const COLUMNS = { id: 'bigint', site: 'string', amount: 'double', seen_at: 'timestamp' };

const LAYERS = 5;
/** Half a day away, so that nothing falls due during a measurement. */
const HOUR = (new Date().getUTCHours() + 12) % 24;

/** Daily jobs in five layers, each reading two tables of the layer before. */
export function graphOf(jobs: number, layers = LAYERS): GraphNode[] {
  const width = jobs / layers;
  return Array.from({ length: jobs }, (_, index) => {
    const above = index - (index % width) - width;
    const upstream = above < 0 ? [] : [index % width, (index + 1) % width].map((place) => nameOf(above + place));
    return { index, name: nameOf(index), cron: `0 ${HOUR} * * *`, upstream };
  });
}

function nameOf(index: number): string {
  return `job_${index}`;
}

/** The node's work as a query, for the peers whose jobs are SQL. */
export function queryOf({ name, upstream }: GraphNode, reference: (name: string) => string): string {
  const columns = Object.keys(COLUMNS).join(', ');
  if (upstream.length === 0) return `SELECT ${columns} FROM raw.${name}\n`;
  return `${upstream.map((other) => `SELECT ${columns} FROM ${reference(other)}`).join('\nUNION ALL\n')}\n`;
}
