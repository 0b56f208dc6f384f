export const MB = 1024 ** 2;
export const GB = 1024 ** 3;

const UNITS = ['B', 'KB', 'MB', 'GB', 'TB', 'PB'];

/** `512 B`, `1.5 KB`, `340 MB`, in steps of 1,024 as Spark and S3 count. */
export function formatBytes(bytes: number): string {
  const step = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const amount = bytes / 1024 ** step;
  return `${amount.toFixed(step > 0 && amount < 10 ? 1 : 0)} ${UNITS[step] ?? ''}`;
}
