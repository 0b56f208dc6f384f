import type { CodeTools } from '@runyard/catalog';
import { pythonOf } from '@runyard/emr';
import { pythonFolder } from './installation.ts';

export function codeTools(root: string, onProgress?: (message: string) => void): CodeTools {
  return {
    root,
    pythonFolder: pythonFolder(),
    pythonOf,
    buildRequirements: async (spec) => (await import('@runyard/local')).buildRequirements(spec, { onProgress }),
  };
}
