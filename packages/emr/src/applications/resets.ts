import { supports } from '../releases.ts';
import { isBlock } from './meaning.ts';

export const DEFAULT_QUEUE = { maxConcurrentRuns: 15, queueTimeoutMinutes: 360 };
const DEFAULT_CAPACITY = { cpu: '400 vCPU', memory: '3000 GB', disk: '20000 GB' };

/** What puts a field back to its default. Leaving it out of an update would keep it as it is. */
export function resetOf(field: string, live: unknown, releaseLabel: string): unknown {
  switch (field) {
    case 'architecture':
      return 'X86_64';
    case 'maximumCapacity':
      return DEFAULT_CAPACITY;
    case 'autoStartConfiguration':
      return { enabled: true };
    case 'autoStopConfiguration':
      return { enabled: true, idleTimeoutMinutes: 15 };
    case 'schedulerConfiguration':
      // An empty block turns queueing off, which was the default only before emr-7.3.0.
      return supports(releaseLabel, 'queueingByDefault') === false ? {} : DEFAULT_QUEUE;
    case 'networkConfiguration':
      return { subnetIds: [], securityGroupIds: [] };
    case 'runtimeConfiguration':
      return [];
    case 'imageConfiguration':
      return { imageUri: '' };
    case 'workerTypeSpecifications':
      return Object.fromEntries(
        Object.keys(isBlock(live) ? live : {}).map((type) => [type, { imageConfiguration: { imageUri: '' } }]),
      );
    case 'monitoringConfiguration':
      return {
        managedPersistenceMonitoringConfiguration: { enabled: true },
        cloudWatchLoggingConfiguration: { enabled: false },
      };
    case 'interactiveConfiguration':
      return { studioEnabled: false, livyEndpointEnabled: false, sessionEnabled: false };
    default:
      return {};
  }
}
