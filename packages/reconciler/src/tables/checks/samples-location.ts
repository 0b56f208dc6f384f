/**
 * Where the inspector leaves the rows that it quotes: beside the attempt's folder, which never changes (P2). Readers
 * of the table's own folder pass over a name that starts with `_`. It is a folder so that a listing can find it.
 */
export function samplesFolder(outputLocation: string): string {
  return outputLocation.replace(/([^/]+)\/$/, '_$1.samples/');
}

export function samplesLocation(outputLocation: string): string {
  return `${samplesFolder(outputLocation)}_rows.json`;
}
