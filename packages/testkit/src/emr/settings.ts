import type { WarmPool } from '@runyard/catalog';
import { invalid } from './service-error.ts';
import type { EmrApplication, EmrSettings, Image } from './state.ts';

const LIVE_FIELDS =
  'schedulerConfiguration.maxConcurrentRuns, extendedSupportConfiguration, imageConfiguration, ' +
  'workerTypeSpecifications.imageConfiguration, maximumCapacity';

/** What `GetApplication` shows of a new application: respelled, and with the defaults filled in. */
export function createdSettings(request: EmrSettings): EmrSettings {
  const defaults: EmrSettings = {
    releaseLabel: request.releaseLabel,
    type: request.type.toUpperCase() === 'HIVE' ? 'Hive' : 'Spark',
    architecture: 'X86_64',
    maximumCapacity: { cpu: '400 vCPU', memory: '3000 GB', disk: '20000 GB' },
    autoStartConfiguration: { enabled: true },
    autoStopConfiguration: { enabled: true, idleTimeoutMinutes: 15 },
    monitoringConfiguration: { managedPersistenceMonitoringConfiguration: { enabled: true } },
  };
  if (isAtLeast(request.releaseLabel, 7, 3)) {
    defaults.schedulerConfiguration = { maxConcurrentRuns: 15, queueTimeoutMinutes: 360 };
  }
  return patched(defaults, { ...request, type: defaults.type });
}

/** Applies an update, or refuses it as the application's state demands. */
export function updatedSettings({ id, state, settings }: EmrApplication, patch: Partial<EmrSettings>): EmrSettings {
  if (state === 'CREATED' || state === 'STOPPED') return patched(settings, patch);
  if (state !== 'STARTED') {
    throw invalid(
      `Application ${id} must be in one of the statuses to be updated: [STOPPED, CREATED]. Current status: ${state}`,
    );
  }
  const { schedulerConfiguration: queue, imageConfiguration, workerTypeSpecifications, ...rest } = patch;
  const queueIsLive = !queue || Object.keys(queue).join() === 'maxConcurrentRuns';
  if (!queueIsLive || Object.keys(rest).some((field) => field !== 'maximumCapacity')) {
    throw invalid(
      `Only the following configurations can be updated when an application is in STARTED state: ${LIVE_FIELDS}.`,
    );
  }
  const pinsImage = settings.imageConfiguration?.applicationLevelDigestResolution ?? false;
  if ((imageConfiguration ?? workerTypeSpecifications) && (pinsImage || settings.initialCapacity)) {
    throw invalid(
      `Application ${id} must be in one of the statuses to be updated: [STOPPED, CREATED]. Current status: ${state}`,
    );
  }
  return patched(settings, {
    ...patch,
    ...(queue && { schedulerConfiguration: { ...settings.schedulerConfiguration, ...queue } }),
  });
}

export function isAtLeast(releaseLabel: string, major: number, minor: number): boolean {
  const [, hasMajor = '0', hasMinor = '0'] = /(\d+)\.(\d+)/.exec(releaseLabel) ?? [];
  return Number(hasMajor) > major || (Number(hasMajor) === major && Number(hasMinor) >= minor);
}

/** A block that is sent replaces the old one whole, and an empty one removes it. */
function patched(settings: EmrSettings, patch: Partial<EmrSettings>): EmrSettings {
  const releaseLabel = patch.releaseLabel ?? settings.releaseLabel;
  const merged = { ...settings, ...respelled(structuredClone(patch), releaseLabel) };
  return Object.fromEntries(Object.entries(merged).filter(([, block]) => !isEmpty(block))) as EmrSettings;
}

function respelled(patch: Partial<EmrSettings>, releaseLabel: string): Partial<EmrSettings> {
  const { maximumCapacity: maximum, schedulerConfiguration: queue, networkConfiguration: network } = patch;
  if (maximum) patch.maximumCapacity = capacity(maximum, '400000 GB');
  if (queue && !isEmpty(queue)) {
    if (!isAtLeast(releaseLabel, 7, 0)) throw invalid(`Job queuing is not supported on release ${releaseLabel}.`);
    patch.schedulerConfiguration = { maxConcurrentRuns: 15, queueTimeoutMinutes: 360, ...queue };
  }
  if (network) {
    const { subnetIds = [], securityGroupIds = [] } = network;
    // The lists are sets, so they come back in an order of the service's own.
    patch.networkConfiguration =
      subnetIds.length + securityGroupIds.length > 0
        ? { subnetIds: subnetIds.toReversed(), securityGroupIds: securityGroupIds.toReversed() }
        : {};
  }
  patch.initialCapacity &&= byWorkerType(patch.initialCapacity, warmPool);
  patch.imageConfiguration &&= image(patch.imageConfiguration, releaseLabel);
  patch.workerTypeSpecifications &&= byWorkerType(patch.workerTypeSpecifications, ({ imageConfiguration = {} }) =>
    imageConfiguration.imageUri?.trim() ? { imageConfiguration: image(imageConfiguration, releaseLabel) } : {},
  );
  patch.autoStartConfiguration &&= { enabled: true, ...patch.autoStartConfiguration };
  patch.autoStopConfiguration &&= { enabled: true, idleTimeoutMinutes: 15, ...patch.autoStopConfiguration };
  patch.monitoringConfiguration &&= {
    managedPersistenceMonitoringConfiguration: { enabled: true },
    ...patch.monitoringConfiguration,
  };
  patch.interactiveConfiguration &&= {
    studioEnabled: false,
    livyEndpointEnabled: false,
    sessionEnabled: false,
    ...patch.interactiveConfiguration,
  };
  return patch;
}

function capacity(given: { cpu: string; memory: string; disk?: string }, defaultDisk: string): Required<typeof given> {
  const spelled = (amount: string, unit: string): string => `${parseInt(amount)} ${unit}`;
  return {
    cpu: spelled(given.cpu, 'vCPU'),
    memory: spelled(given.memory, 'GB'),
    disk: spelled(given.disk ?? defaultDisk, 'GB'),
  };
}

function warmPool({ workerCount, workerConfiguration: worker }: WarmPool): WarmPool {
  if (!worker) return { workerCount };
  const isStandard = (worker.diskType ?? 'STANDARD').toUpperCase() === 'STANDARD';
  return {
    workerCount,
    workerConfiguration: { ...capacity(worker, '20 GB'), ...(!isStandard && { diskType: 'SHUFFLE_OPTIMIZED' }) },
  };
}

function image(given: Image, releaseLabel: string): Image {
  return given.imageUri?.trim() ? { applicationLevelDigestResolution: !isAtLeast(releaseLabel, 7, 14), ...given } : {};
}

function byWorkerType<Value>(given: Record<string, Value>, respell: (value: Value) => Value): Record<string, Value> {
  const entries = Object.entries(given).map(([key, value]): [string, Value] => {
    const folded = key.replaceAll('_', '').toLowerCase();
    const type = ['Driver', 'Executor', 'HiveDriver', 'TezTask'].find((known) => known.toLowerCase() === folded);
    if (!type) throw invalid(`Worker type ${key} is not supported.`);
    return [type, respell(value)];
  });
  return Object.fromEntries(entries.filter(([, value]) => !isEmpty(value)));
}

function isEmpty(block: unknown): boolean {
  return block === undefined || (typeof block === 'object' && block !== null && Object.keys(block).length === 0);
}
