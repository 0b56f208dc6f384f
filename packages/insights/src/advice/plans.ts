import type { PlanInfo } from './events.ts';

/** What the final plans of a run's queries show. */
export interface PlanFacts {
  writes: { files: number; bytes: number; folders: number }[];
  /** Joins that shuffled both sides, though their kind would let the smaller one be broadcast. */
  shuffleJoins: { keys: string; smallerBytes: number; largerBytes: number }[];
  /** The names of the Python functions that were called a row at a time. */
  pythonUdfs: string[];
  /** Whether tasks ran Python, whose CPU time and memory the JVM's metrics leave out. */
  runsPython: boolean;
}

/** By kind of join, the children that Spark can broadcast. */
const BROADCASTABLE: Record<string, number[]> = {
  Inner: [0, 1],
  LeftOuter: [1],
  LeftSemi: [1],
  LeftAnti: [1],
  RightOuter: [0],
};

/** Adds what one query's plan shows. `values` holds its metrics by accumulator. */
export function readPlan(node: PlanInfo, values: ReadonlyMap<number, number>, facts: PlanFacts): void {
  const metric = (of: PlanInfo | undefined, name: string): number | undefined =>
    values.get(of?.metrics.find((each) => each.name === name)?.accumulatorId ?? -1);

  const files = metric(node, 'number of written files');
  if (files) {
    const folders = Math.max(1, metric(node, 'number of dynamic part') ?? 0);
    facts.writes.push({ files, bytes: metric(node, 'written output') ?? 0, folders });
  }

  if (/^(?:SortMergeJoin|ShuffledHashJoin)/.test(node.nodeName)) {
    const [, keys = '', kind = ''] = /\[(.*?)\], \[.*?\], (\w+)/.exec(node.simpleString) ?? [];
    const [left, right] = node.children.map((child) => metric(shuffleBelow(child), 'data size'));
    if (left !== undefined && right !== undefined && BROADCASTABLE[kind]?.includes(left < right ? 0 : 1)) {
      const sizes = { smallerBytes: Math.min(left, right), largerBytes: Math.max(left, right) };
      facts.shuffleJoins.push({ keys: keys.replace(/#\d+L?/g, ''), ...sizes });
    }
  }

  if (/Python|Pandas|InArrow/.test(node.nodeName)) facts.runsPython = true;
  if (node.nodeName === 'BatchEvalPython') {
    const name = /\[(.+?)\(/.exec(node.simpleString)?.[1] ?? 'a function';
    if (!facts.pythonUdfs.includes(name)) facts.pythonUdfs.push(name);
  }

  for (const child of node.children) readPlan(child, values, facts);
}

/** The shuffle that feeds a join directly. Past anything that changes the rows, its size would say nothing. */
function shuffleBelow(node: PlanInfo | undefined): PlanInfo | undefined {
  if (node === undefined || node.nodeName === 'Exchange') return node;
  const passesRowsOn = /^(?:Sort$|InputAdapter|WholeStageCodegen|AQEShuffleRead|ShuffleQueryStage)/.test(node.nodeName);
  return passesRowsOn ? shuffleBelow(node.children[0]) : undefined;
}
