import { gunzipSync, gzipSync } from 'node:zlib';

const isPacked = (path: string): boolean => path.endsWith('.json.gz');

/** Files by their path, as JSON that a person can read and review. */
export type SavedFiles = Record<string, { json: unknown } | { base64: string }>;

export function saveFiles(files: Iterable<readonly [string, Uint8Array]>): SavedFiles {
  const saved = [...files].map(([path, content]) => {
    const body = isPacked(path) ? gunzipSync(content) : Buffer.from(content);
    return [
      path,
      path.endsWith('.json') || isPacked(path)
        ? { json: JSON.parse(body.toString()) as unknown }
        : { base64: body.toString('base64') },
    ] as const;
  });
  return Object.fromEntries(saved);
}

export function restoreFiles(saved: SavedFiles): [string, Uint8Array][] {
  return Object.entries(saved).map(([path, file]) => {
    const body = 'json' in file ? Buffer.from(JSON.stringify(file.json)) : Buffer.from(file.base64, 'base64');
    return [path, isPacked(path) ? gzipSync(body) : body];
  });
}

/** Stands for the project's folder in a saved `local` environment, whose locations are absolute paths. */
export const PROJECT_FOLDER = '{{project}}';
