// Whether the executors are the right size.
import { formatDuration, MB, MINUTE_MS } from '@runyard/core';
import { parseSizeMb, SPARK_KEY } from '@runyard/emr';
import { describeWorker, resized, workerOf } from '../../remedies/workers.ts';
import { confChange } from '../../remedies/yaml-change.ts';
import { percent, type AdviceRule } from './rule.ts';

/** In a shorter run, starting up outweighs the work. */
const SHORTEST_RUN_MS = 5 * MINUTE_MS;
const LEAST_TASK_MS = MINUTE_MS;

export const workerSize: AdviceRule = (profile, setup) => {
  const { tasks, coreMs, peakHeapBytes, peakExecutors, durationMs, runsPython, conf } = profile;
  // A local run says nothing of workers, and the JVM does not count what Python uses.
  const isLocal = conf['spark.master']?.startsWith('local') === true;
  if (isLocal || runsPython || durationMs < SHORTEST_RUN_MS || coreMs === 0 || peakHeapBytes === 0) return undefined;
  const { vcpu, heapGb, heapMb } = workerOf(setup, 'executor');
  const cpu = Math.min(1, tasks.cpuMs / coreMs);
  const memory = Math.min(1, peakHeapBytes / MB / (parseSizeMb(conf['spark.executor.memory']) ?? heapMb));
  const evidence =
    `Over ${formatDuration(durationMs)}, executors of ${describeWorker(setup, 'executor')} used ${percent(cpu)} of ` +
    `their CPU time and at most ${percent(memory)} of their heap.`;

  if (memory > 0.9 && cpu > 0.9) {
    const yaml = resized(setup, 'executor', { cores: vcpu * 2, heapGb: heapGb * 2 });
    return { rule: 'workers-saturated', evidence, advice: 'Use larger executors.', yaml };
  }
  if (memory > 0.9 && cpu < 0.5) {
    const yaml = resized(setup, 'executor', { heapGb: Math.min(heapGb * 1.5, Math.max(heapGb + 1, vcpu * 6.75)) });
    return { rule: 'memory-bound', evidence, advice: 'Give each vCPU more memory.', yaml };
  }
  if (cpu > 0.85 && memory < 0.6) {
    // With its overhead, such a heap makes a worker of 4 GB to the vCPU.
    const yaml = resized(setup, 'executor', { cores: vcpu * 2, heapGb: vcpu * 7 });
    return { rule: 'cpu-bound', evidence, advice: 'Use more vCPUs, with 4 GB of memory to each.', yaml };
  }
  if (cpu >= 0.25 || memory >= 0.4) return undefined;
  const half = Math.ceil(peakExecutors / 2);
  const counts = [SPARK_KEY.minExecutors, SPARK_KEY.initialExecutors, SPARK_KEY.instances];
  const lowered = [...counts.filter((key) => Number(setup.conf[key]) > half), SPARK_KEY.maxExecutors];
  const yaml =
    peakExecutors > 1
      ? confChange(setup.job, Object.fromEntries(lowered.map((key) => [key, half])))
      : resized(setup, 'executor', { cores: Math.ceil(vcpu / 2), heapGb: heapGb / 2 });
  return { rule: 'workers-idle', evidence, advice: `Use ${peakExecutors > 1 ? 'fewer' : 'smaller'} executors.`, yaml };
};

export const garbageCollection: AdviceRule = ({ tasks }, setup) => {
  const share = tasks.gcMs / tasks.runMs;
  if (tasks.runMs < LEAST_TASK_MS || share <= 0.1) return undefined;
  return {
    rule: 'garbage-collection',
    evidence: `Garbage collection took ${percent(share)} of ${formatDuration(tasks.runMs)} of task time.`,
    advice: 'Give the executors 15% more memory.',
    yaml: resized(setup, 'executor', { heapGb: workerOf(setup, 'executor').heapGb * 1.15 }),
  };
};
