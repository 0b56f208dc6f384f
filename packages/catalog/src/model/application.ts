import type { Source } from './catalog.ts';

export interface Application {
  name: string;
  renamedFrom?: string;
  adopt: boolean;
  source: Source;
  settings: ApplicationSettings;
  /** The user's own tags. */
  tags: Record<string, string>;
}

/** The declared fields of `CreateApplication`, less name, token and tags. Units are spelled `4 vCPU` and `16 GB`. */
export interface ApplicationSettings {
  releaseLabel: string;
  type: 'SPARK' | 'HIVE';
  architecture?: 'X86_64' | 'ARM64';
  maximumCapacity?: { cpu: string; memory: string; disk?: string };
  initialCapacity?: Record<string, WarmPool>;
  autoStartConfiguration?: { enabled?: boolean };
  autoStopConfiguration?: { enabled?: boolean; idleTimeoutMinutes?: number };
  schedulerConfiguration?: { maxConcurrentRuns?: number; queueTimeoutMinutes?: number };
  networkConfiguration?: { subnetIds?: string[]; securityGroupIds?: string[] };
  runtimeConfiguration?: Classification[];
  monitoringConfiguration?: MonitoringConfiguration;
  /** The blocks that Runyard compares and passes on without looking inside. */
  [field: string]: unknown;
}

export interface WarmPool {
  workerCount: number;
  workerConfiguration?: { cpu: string; memory: string; disk?: string; diskType?: string };
}

export interface Classification {
  classification: string;
  properties?: Record<string, string>;
  configurations?: Classification[];
}

export interface MonitoringConfiguration {
  s3MonitoringConfiguration?: { logUri?: string; encryptionKeyArn?: string };
  [destination: string]: unknown;
}

/** What workers take up, or what a limit allows. */
export interface Resources {
  vcpu: number;
  memoryGb: number;
  diskGb: number;
}
