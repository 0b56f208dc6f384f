/** Files by their path, as JSON that a person can read and review. */
export type SavedFiles = Record<string, { json: unknown } | { base64: string }>;

export function saveFiles(files: Iterable<readonly [string, Uint8Array]>): SavedFiles {
  const saved = [...files].map(([path, content]) => {
    const body = Buffer.from(content);
    return [
      path,
      path.endsWith('.json') ? { json: JSON.parse(body.toString()) as unknown } : { base64: body.toString('base64') },
    ] as const;
  });
  return Object.fromEntries(saved);
}

export function restoreFiles(saved: SavedFiles): [string, Uint8Array][] {
  return Object.entries(saved).map(([path, file]) => [
    path,
    'json' in file ? Buffer.from(JSON.stringify(file.json)) : Buffer.from(file.base64, 'base64'),
  ]);
}

/** Stands for the project's folder in a saved `local` environment, whose locations are absolute paths. */
export const PROJECT_FOLDER = '{{project}}';
