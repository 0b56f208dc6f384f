export { openLocal } from './open-local.ts';
export { buildRequirements } from './requirements/build-requirements.ts';
export { cached, cachePath } from './toolchain/cache.ts';
export { inspectToolchain, provideToolchain, type Toolchain } from './toolchain/toolchain.ts';
