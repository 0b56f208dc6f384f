import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel, type Point } from '@dagrejs/dagre';
import { counted } from '@runyard/core';
import type { ReportedJob } from '@runyard/insights';
import { truncate } from '../../terminal/text.ts';
import { frame, section } from '../frame.ts';
import { markup, type Markup } from '../html.ts';
import { pageOf, type Site } from '../site.ts';

/** Past this a drawing is slow to lay out and of no use to the eye, so a larger group is drawn in parts. */
const MOST_JOBS_DRAWN_TOGETHER = 60;
const NODE = { width: 190, height: 46 };

export function graphPage(site: Site): string {
  const groups = connectedGroups(site);
  const drawings = groups
    .filter((group) => group.length > 1)
    .map((group) => {
      const parts = Array.from({ length: Math.ceil(group.length / MOST_JOBS_DRAWN_TOGETHER) }, (_, part) =>
        drawing(site, group.slice(part * MOST_JOBS_DRAWN_TOGETHER, (part + 1) * MOST_JOBS_DRAWN_TOGETHER)),
      );
      const note = parts.length > 1 ? `, in ${parts.length} parts; each job's page has the links between them` : '';
      return section(`From ${group[0]?.name ?? ''}`, parts, counted(group.length, 'job') + note);
    });
  const loners = groups.flatMap(([job, other]) => (job && !other ? markup`<li>${site.jobLink(job.name)}</li>` : []));
  return frame(site, 'Graph', [
    markup`<h1>Graph</h1>`,
    drawings,
    loners.length > 0 && section('On their own', markup`<ul class="panel chips">${loners}</ul>`),
  ]);
}

/** The group with the worst job comes first. Within one, the order follows links, so that a part hangs together. */
function connectedGroups({ jobs }: Site): ReportedJob[][] {
  const seen = new Set<ReportedJob>();
  const named = (names: readonly string[]): ReportedJob[] => names.flatMap((name) => jobs.get(name) ?? []);
  return [...jobs.values()].flatMap((job) => {
    if (seen.has(job)) return [];
    let source = job;
    for (let [above] = named(job.producers); above; [above] = named(above.producers)) source = above;
    const group: ReportedJob[] = [];
    const stack = [source];
    for (let next = stack.pop(); next; next = stack.pop()) {
      if (seen.has(next)) continue;
      seen.add(next);
      group.push(next);
      stack.push(...named(next.producers), ...named(next.consumers));
    }
    return [group];
  });
}

function drawing(site: Site, jobs: readonly ReportedJob[]): Markup {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: 'LR', nodesep: 16, ranksep: 56, marginx: 4, marginy: 4 });
  // By position and not by name: the library keeps its nodes in plain objects, where `constructor` is taken.
  const ids = new Map(jobs.map(({ name }, index) => [name, `n${index}`]));
  for (const id of ids.values()) graph.setNode(id, { ...NODE });
  for (const { name, producers } of jobs) {
    for (const from of producers.flatMap((producer) => ids.get(producer) ?? []))
      graph.setEdge(from, ids.get(name) ?? '', {});
  }
  layout(graph);

  const edges = graph
    .edges()
    .map((edge) => markup`<path d="${curve(graph.node(edge.v), graph.edge(edge).points ?? [], graph.node(edge.w))}"/>`);
  const nodes = jobs.map(({ name, state, writes }) => {
    const { x = 0, y = 0 } = graph.node(ids.get(name) ?? '');
    return markup`<a class="node ${state}" href="${pageOf('job', name)}" transform="translate(${Math.round(x - NODE.width / 2)} ${Math.round(y - NODE.height / 2)})"><title>${name}: ${state}. ${writes.join(', ')}</title>
<rect width="${NODE.width}" height="${NODE.height}" rx="8"/><text x="12" y="20">${truncate(name, 22)}</text><text class="state" x="12" y="36">${state}</text></a>`;
  });
  const { width = 0, height = 0 } = graph.graph();
  return markup`<div class="panel scrolls graph"><svg width="${Math.ceil(width)}" height="${Math.ceil(height)}" role="group" aria-label="Data flows from left to right">${edges}${nodes}</svg></div>`;
}

/** A smooth line from the middle of one job's right side, through the layout's bends, to the other's left side. */
function curve(from: NodeLabel, bends: readonly Point[], to: NodeLabel): string {
  const side = ({ x = 0, y = 0 }: NodeLabel, sign: number): Point => ({ x: x + (sign * NODE.width) / 2, y });
  // The first and last bends are the layout's own ends, and a short link needs none of the rest.
  const points = [side(from, 1), ...(bends.length > 3 ? bends.slice(2, -2) : []), side(to, -1)];
  const pieces = points.map(({ x, y }, index) => {
    const before = points[index - 1];
    if (!before) return ['M', x, y];
    const middle = (before.x + x) / 2;
    return ['C', middle, before.y, middle, y, x, y];
  });
  return pieces.flat().join(' ');
}
