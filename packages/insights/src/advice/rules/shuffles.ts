// How the work is cut up between tasks.
import { formatBytes, formatCount, formatDuration, GB, MB, MINUTE_MS, SECOND_MS } from '@runyard/core';
import { supports } from '@runyard/emr';
import { moreScratch, workerOf, type Setup } from '../../remedies/workers.ts';
import { confChange, sparkChange, type YamlChange } from '../../remedies/yaml-change.ts';
import type { RunProfile } from '../profile.ts';
import type { StageProfile } from '../stages.ts';
import { largest, percent, type AdviceRule } from './rule.ts';

const ADAPTIVE = 'spark.sql.adaptive.enabled';
const PARTITIONS = 'spark.sql.shuffle.partitions';
const GOOD_PARTITION_BYTES = 128 * MB;

export const skew: AdviceRule = ({ stages, durationMs, conf }, { job }) => {
  // A task that is only slow, with no more rows than the rest, is warming up or has a slow machine.
  const isSkewed = ({ tasks, median, longest }: StageProfile): boolean =>
    tasks >= 3 &&
    longest.ms >= Math.max(5 * median.ms, 2 * SECOND_MS, durationMs / 50) &&
    longest.rows >= Math.max(5 * median.rows, 100_000);
  const stage = largest(stages.filter(isSkewed), ({ longest }) => longest.ms);
  if (!stage) return undefined;
  const { longest, median } = stage;
  const settings = {
    ...switchedBackOn(conf, ADAPTIVE, 'spark.sql.adaptive.skewJoin.enabled'),
    'spark.sql.adaptive.forceOptimizeSkewedJoin': true,
    // By default Spark splits only a partition of over 256 MB.
    ...(longest.shuffleBytes < 256 * MB && {
      'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes': `${Math.max(1, Math.floor(longest.shuffleBytes / MB / 2))}m`,
      'spark.sql.adaptive.advisoryPartitionSizeInBytes': `${Math.max(1, Math.floor(longest.shuffleBytes / MB / 4))}m`,
    }),
  };
  const isRead = longest.shuffleBytes === 0;
  return {
    rule: 'skew',
    evidence:
      `In ${nameOf(stage)}, one of ${stage.tasks} tasks took ${formatDuration(longest.ms)} for ${formatCount(longest.rows)} rows. ` +
      `The median took ${median.ms < SECOND_MS ? `${median.ms}ms` : formatDuration(median.ms)} for ${formatCount(median.rows)}.`,
    advice: isRead
      ? 'One input file is far larger than the rest, and cannot be split, as with gzip. Split it where it is written.'
      : 'A few keys have most of the rows. In a join, let Spark split them, or broadcast the other side. In a window or an aggregation, salt the key.',
    yaml: isRead ? undefined : confChange(job, settings),
  };
};

export const spill: AdviceRule = (profile, setup) => {
  const { spilledBytes } = profile.tasks;
  const stage = largest(profile.stages, (each) => each.spilledBytes);
  if (!stage || spilledBytes < 32 * MB) return undefined;
  const isHeavy = spilledBytes / Math.max(1, profile.peakExecutors) > (workerOf(setup, 'executor').diskGb * GB) / 2;
  const partitions = Math.max(stage.tasks * 4, Math.ceil(stage.shuffleBytes / GOOD_PARTITION_BYTES));
  const scratch = isHeavy ? moreScratch(setup) : undefined;
  return {
    rule: 'spill',
    evidence: `Tasks spilled ${formatBytes(spilledBytes)} to disk, most of it in the ${stage.tasks} of ${nameOf(stage)}.`,
    advice: `Make each task's share smaller, so that it fits in memory${scratch ? ', and give the executors more scratch space' : ''}.`,
    yaml: together(smallerTasks(profile, setup, stage, partitions), scratch),
  };
};

export const slowShuffle: AdviceRule = ({ tasks }, setup) => {
  const share = tasks.shuffleMs / tasks.runMs;
  if (tasks.shuffleMs < 5 * MINUTE_MS || share < 0.3) return undefined;
  const label = setup.catalog.applications.get(setup.application)?.settings.releaseLabel ?? '';
  const { shuffleOptimized, diskGb } = workerOf(setup, 'executor');
  const mayChange = !shuffleOptimized && supports(label, 'shuffleOptimizedDisk') !== false;
  return {
    rule: 'slow-shuffle',
    evidence: `Writing and fetching shuffles took ${percent(share)} of ${formatDuration(tasks.runMs)} of task time.`,
    advice: `Shuffle less, by filtering and aggregating earlier${mayChange ? ', or use faster disks' : ''}.`,
    yaml: mayChange
      ? sparkChange(setup.job, 'storage: shuffleOptimized', `executor: { disk: ${Math.max(diskGb, 200)}g }`)
      : undefined,
  };
};

export const partitionSize: AdviceRule = (profile, setup) => {
  const isLarge = ({ median }: StageProfile): boolean => median.shuffleBytes > 600 * MB;
  const isSmall = ({ median, tasks, shuffleBytes }: StageProfile): boolean =>
    tasks >= 1000 && shuffleBytes > 0 && shuffleBytes / tasks < 5 * MB && median.ms < SECOND_MS;
  const stage =
    largest(profile.stages.filter(isLarge), (each) => each.shuffleBytes) ??
    largest(profile.stages.filter(isSmall), (each) => each.tasks);
  if (!stage) return undefined;
  const partitions = Math.ceil(stage.shuffleBytes / GOOD_PARTITION_BYTES);
  const evidence = `The ${formatCount(stage.tasks)} tasks of ${nameOf(stage)} read ${formatBytes(stage.shuffleBytes / stage.tasks)} each.`;
  const advice = 'Aim for 100 to 200 MB a partition.';
  if (isLarge(stage))
    return { rule: 'large-partitions', evidence, advice, yaml: smallerTasks(profile, setup, stage, partitions) };
  const settings = switchedBackOn(profile.conf, ADAPTIVE, 'spark.sql.adaptive.coalescePartitions.enabled');
  return {
    rule: 'small-partitions',
    evidence,
    advice,
    yaml: confChange(setup.job, { ...settings, [PARTITIONS]: Math.max(partitions, 16) }),
  };
};

export const broadcastJoin: AdviceRule = ({ shuffleJoins }, { job }) => {
  const candidates = shuffleJoins.filter(
    ({ smallerBytes, largerBytes }) => smallerBytes < 30 * MB && largerBytes > 100 * MB,
  );
  const join = largest(candidates, ({ largerBytes }) => largerBytes);
  if (!join) return undefined;
  return {
    rule: 'broadcast-join',
    evidence: `The join on ${join.keys} shuffled ${formatBytes(join.largerBytes)} to meet a side of only ${formatBytes(join.smallerBytes)}.`,
    advice: 'Broadcast the small side, with a hint or with a higher threshold.',
    yaml: confChange(job, { 'spark.sql.autoBroadcastJoinThreshold': '32m' }),
  };
};

function smallerTasks({ conf }: RunProfile, { job }: Setup, stage: StageProfile, partitions: number): YamlChange {
  if (stage.shuffleBytes === 0) return confChange(job, { 'spark.sql.files.maxPartitionBytes': '32m' });
  const set = Number(conf[PARTITIONS] ?? 200);
  // Adaptive execution would merge the extra partitions again, up to its advisory size.
  const advisory = `${Math.min(64, Math.max(1, Math.floor(stage.shuffleBytes / partitions / MB)))}m`;
  return confChange(job, {
    ...(partitions > set && { [PARTITIONS]: partitions }),
    'spark.sql.adaptive.advisoryPartitionSizeInBytes': advisory,
  });
}

/** Both lie below `spark:`. */
function together(first: YamlChange, second: YamlChange | undefined): YamlChange {
  return second ? { ...first, text: first.text + second.text.slice('spark:'.length) } : first;
}

function switchedBackOn(conf: RunProfile['conf'], ...keys: string[]): Record<string, boolean> {
  return Object.fromEntries(keys.filter((key) => conf[key] === 'false').map((key) => [key, true]));
}

function nameOf({ id, name }: StageProfile): string {
  // A call from Python shows as the JVM's reflection, which tells nobody anything.
  return `stage ${id} (${name.replace(/ at (?:\w+MethodAccessor\w*\.java|<unknown>):\d+$/, '').replace(/ at \S*\//, ' at ')})`;
}
