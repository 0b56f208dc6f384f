const NOTICE = '\n\n*Shortened to fit.*\n';

/** Markdown within a number of UTF-8 bytes, cut at the end of a line. The last resort, for text that a view left long. */
export function shorten(markdown: string, maxBytes: number): string {
  if (Buffer.byteLength(markdown) <= maxBytes) return markdown;
  if (maxBytes < NOTICE.length) return '';
  const bytes = Buffer.from(markdown).subarray(0, maxBytes - NOTICE.length);
  return bytes.subarray(0, Math.max(0, bytes.lastIndexOf('\n'))).toString() + NOTICE;
}
