// A worker ran out of memory or disk.
import type { Role } from '@runyard/emr';
import { describeWorker, moreScratch, resized, workerOf } from '../../remedies/workers.ts';
import { confChange, type YamlChange } from '../../remedies/yaml-change.ts';
import { isLocal, type FailureEvidence, type Remedy, type Signature } from './signature.ts';

const ON_EXECUTOR = /ExecutorLostFailure|Lost executor|Lost task|[Ee]xecutor \d+ exited/;

export const RESOURCE_SIGNATURES: Signature[] = [
  {
    name: 'broadcast-too-large',
    pattern: /Not enough memory to build and broadcast|Cannot broadcast the table|Could not execute broadcast in/,
    explain: ({ job }) => ({
      cause: 'A table that is too large was broadcast, which builds all of it on the driver.',
      fix: 'Drop the broadcast hint. If there is none, keep Spark from choosing a broadcast itself.',
      yaml: confChange(job, { 'spark.sql.autoBroadcastJoinThreshold': -1 }),
    }),
  },
  {
    name: 'result-too-large',
    pattern: /is bigger than spark\.driver\.maxResultSize/,
    explain: ({ job }) => ({
      cause: 'The job brings more rows to the driver than Spark allows, as collect() and toPandas() do.',
      fix: 'Write the rows instead of collecting them. If the driver has the memory for them, lift the limit.',
      yaml: confChange(job, { 'spark.driver.maxResultSize': 0 }),
    }),
  },
  {
    name: 'worker-killed',
    pattern: /memory usage exceeded configured memory size|(?:ExitCode:|exit code) 137/,
    inLog: true,
    explain(evidence: FailureEvidence): Remedy | undefined {
      // The job run's own exit code is the driver's. An executor's comes wrapped in a lost task.
      const role = ON_EXECUTOR.test(evidence.failure) || !this.pattern.test(evidence.failure) ? 'executor' : 'driver';
      if (isLocal(evidence)) {
        return {
          cause: 'Spark was killed from outside, most likely because this machine ran out of memory.',
          fix: 'Close other programs, try a smaller sample, or give the job less heap.',
        };
      }
      return {
        cause:
          `The ${role} (${describeWorker(evidence, role)}) was killed for using more memory than its worker has. ` +
          'Python, pandas and native libraries live outside the heap, in the overhead.',
        fix: `Give the ${role} more overhead${role === 'driver' ? ', or collect less data on it' : ''}.`,
        yaml: moreOverhead(evidence, role),
      };
    },
  },
  {
    name: 'out-of-memory',
    pattern: /OutOfMemoryError|\bMemoryError|GC overhead limit exceeded/,
    inLog: true,
    explain(evidence: FailureEvidence, [error]: RegExpExecArray): Remedy | undefined {
      // In local mode the driver runs the tasks too.
      const role = evidence.trace?.isFromTask && !isLocal(evidence) ? 'executor' : 'driver';
      if (error !== 'MemoryError') return outOfMemory(evidence, role);
      return {
        cause: `Python ran out of memory on the ${role}. It lives outside the heap, in the overhead.`,
        fix: `Hold less data in Python at once, or give the ${role} more overhead.`,
        yaml: moreOverhead(evidence, role),
      };
    },
  },
  {
    name: 'disk-full',
    pattern: /No space left on device/,
    inLog: true,
    explain: (evidence) =>
      isLocal(evidence)
        ? { cause: "This machine's disk is full.", fix: 'Free some space. `runyard gc` deletes replaced outputs.' }
        : {
            cause: `Shuffles and spills filled a worker's ${workerOf(evidence, 'executor').diskGb} GB of scratch space.`,
            fix: 'Give the executors more scratch space, or spread the work over more of them.',
            yaml: moreScratch(evidence),
          },
  },
  {
    name: 'python-worker-crashed',
    pattern: /Python worker exited unexpectedly/,
    explain(evidence: FailureEvidence): Remedy | undefined {
      return {
        cause: 'A Python worker died without an exception: it ran out of memory, or a native library crashed.',
        fix: 'Hold less data in a UDF at once, or give the executors more memory outside the heap.',
        yaml: moreOverhead(evidence, 'executor'),
      };
    },
  },
];

function outOfMemory(evidence: FailureEvidence, role: Role): Remedy {
  const cause = `The ${role} (${describeWorker(evidence, role)}) ran out of memory.`;
  const yaml = resized(evidence, role, { heapGb: Math.max(2, workerOf(evidence, role).heapGb * 2) });
  const cap = isLocal(evidence) ? " Here the heap is also capped by this machine's memory." : '';
  return role === 'driver'
    ? {
        cause: `${cause} The usual reasons are collect(), toPandas() and a broadcast of a large table.${cap}`,
        fix: 'Write the rows instead of collecting them, and drop broadcast hints. Failing that, enlarge the driver.',
        yaml,
      }
    : {
        cause: `${cause} One task's share of the data is too large, often because a few keys have most of the rows.`,
        fix: 'Raise spark.sql.shuffle.partitions or repartition the data, or enlarge the executors.',
        yaml,
      };
}

function moreOverhead(evidence: FailureEvidence, role: Role): YamlChange | undefined {
  const { heapGb, overheadMb } = workerOf(evidence, role);
  return resized(evidence, role, { heapGb, overheadGb: Math.max(heapGb / 2, (overheadMb / 1024) * 2) });
}
