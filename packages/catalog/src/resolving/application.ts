import type { Application, ApplicationSettings } from '../model/application.ts';
import type { Source } from '../model/catalog.ts';
import type { ApplicationDefinition } from '../schema/application.ts';

const NOT_SETTINGS = new Set(['kind', 'name', 'renamedFrom', 'enabled', 'adopt', 'tags']);

export function resolveApplication(definition: ApplicationDefinition, source: Source): Application {
  const { name, renamedFrom, adopt = false, tags = {}, releaseLabel, type = 'SPARK' } = definition;
  const declared = Object.entries(definition).filter(([field]) => !NOT_SETTINGS.has(field));
  const settings: ApplicationSettings = { ...Object.fromEntries(declared), releaseLabel, type };
  if (definition.maximumCapacity) settings.maximumCapacity = withUnits(definition.maximumCapacity);
  if (definition.initialCapacity) {
    const pools = Object.entries(definition.initialCapacity).map(([workerType, pool]) => {
      const size = pool.workerConfiguration;
      return [workerType, size ? { ...pool, workerConfiguration: withUnits(size) } : pool] as const;
    });
    settings.initialCapacity = Object.fromEntries(pools);
  }
  return { name, ...(renamedFrom !== undefined && { renamedFrom }), adopt, source, settings, tags };
}

function withUnits<Size extends { cpu: string; memory: string; disk?: string }>(size: Size): Size {
  return {
    ...size,
    cpu: `${parseInt(size.cpu, 10)} vCPU`,
    memory: `${parseInt(size.memory, 10)} GB`,
    ...(size.disk !== undefined && { disk: `${parseInt(size.disk, 10)} GB` }),
  };
}
