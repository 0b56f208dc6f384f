import type { Rule } from '@runyard/catalog';
import { exceedsCapacity } from './exceeds-capacity.ts';
import { exceedsQuota } from './exceeds-quota.ts';
import { executorCounts } from './executor-counts.ts';
import { idleWarmPool } from './idle-warm-pool.ts';
import { noExecutorCap } from './no-executor-cap.ts';
import { preferArm64 } from './prefer-arm64.ts';
import { serverlessStorage } from './serverless-storage.ts';
import { warmPool } from './warm-pool.ts';
import { workerCores } from './worker-cores.ts';
import { workerDisk } from './worker-disk.ts';
import { workerMemory } from './worker-memory.ts';
import { workerType } from './worker-type.ts';
import { wrongArchitecture } from './wrong-architecture.ts';

export const WORKER_RULES: Rule[] = [
  workerCores,
  workerMemory,
  workerDisk,
  executorCounts,
  exceedsCapacity,
  exceedsQuota,
  noExecutorCap,
  serverlessStorage,
  workerType,
  warmPool,
  idleWarmPool,
  preferArm64,
  wrongArchitecture,
];
