import { type Style, terminalStyle, withoutWorkflowCommands } from '@runyard/views/console';

export interface Stream {
  write(text: string, done?: (error?: Error | null) => void): unknown;
  isTTY?: boolean;
  columns?: number;
  rows?: number;
}

const WRAP_OFF = '\x1b[?7l';
const WRAP_ON = '\x1b[?7h';

/** Results go to standard output, and progress to standard error. */
export class Printer {
  readonly json: boolean;
  /** For what goes to standard output. */
  readonly style: Style;
  /** For what goes to standard error. */
  readonly progressStyle: Style;
  /** Whether `live` shows anything. */
  readonly isLive: boolean;
  readonly #stdout: Stream;
  readonly #stderr: Stream;
  readonly #onGitHub: boolean;
  #liveLines: string[] = [];

  constructor(options: { json: boolean; stdout: Stream; stderr: Stream; env: NodeJS.ProcessEnv }) {
    const { json, stdout, stderr, env } = options;
    this.json = json;
    this.#stdout = stdout;
    this.#stderr = stderr;
    this.#onGitHub = env.GITHUB_ACTIONS === 'true';
    this.style = styleOf(stdout, env);
    this.progressStyle = styleOf(stderr, env);
    this.isLive = stderr.isTTY === true && env.TERM !== 'dumb' && !env.CI;
  }

  /** The command's result: `data` with `--json`, and otherwise its view. */
  result(data: unknown, view: (style: Style) => string): void {
    if (this.json) this.data(data);
    else this.write(asLines(view(this.style)));
  }

  /** JSON on standard output, with or without `--json`. */
  data(value: unknown): void {
    this.#aboveLiveLines(this.#stdout, `${jsonText(value, 2)}\n`);
  }

  /** Text on standard output, with no line feed added. */
  write(text: string): void {
    this.#aboveLiveLines(this.#stdout, this.#inert(text));
  }

  /** Like `write`, for more text than memory holds: it waits while the reader is behind. */
  async stream(text: string): Promise<void> {
    await new Promise((resolve) => this.#stdout.write(this.#inert(text), resolve));
  }

  /** Lines on standard error that stay. */
  progress(text: string): void {
    this.#aboveLiveLines(this.#stderr, this.#inert(asLines(text)));
  }

  /** The only way to give a GitHub runner a workflow command. It reads both streams, and this leaves JSON whole. */
  workflowCommands(lines: string[]): void {
    this.#aboveLiveLines(this.#stderr, asLines(lines.join('\n')));
  }

  /** Lines at the foot of a terminal, which the next call replaces. A log gets none of them. */
  live(lines: string[]): void {
    if (!this.isLive) return;
    // The cursor cannot go back to a line that has scrolled away.
    const shown = lines.slice(0, Math.max(1, (this.#stderr.rows || 24) - 2));
    if (shown.join('\n') === this.#liveLines.join('\n')) return;
    const erasure = this.#erasure();
    this.#liveLines = shown;
    this.#stderr.write(erasure + this.#drawing());
  }

  #aboveLiveLines(stream: Stream, text: string): void {
    const hasLiveLines = this.#liveLines.length > 0;
    if (hasLiveLines) this.#stderr.write(this.#erasure());
    stream.write(text);
    if (hasLiveLines) this.#stderr.write(this.#drawing());
  }

  #inert(text: string): string {
    return this.#onGitHub ? withoutWorkflowCommands(text) : text;
  }

  #erasure(): string {
    return this.#liveLines.length > 0 ? `\r\x1b[${this.#liveLines.length}A\x1b[J` : '';
  }

  /** With wrapping off each line takes one row, however wide its characters are. */
  #drawing(): string {
    return this.#liveLines.length > 0 ? `${WRAP_OFF}${this.#liveLines.join('\n')}${WRAP_ON}\n` : '';
  }
}

export function jsonText(value: unknown, indent?: number): string {
  // The escape means the same to a JSON reader, and nothing to a GitHub runner, which obeys `##[` anywhere.
  const text = JSON.stringify(value, null, indent).replaceAll('##[', '##\\u005b');
  // So it is with the characters that JSON allows and a terminal obeys.
  return text.replace(
    /[\x7f-\x9f\p{Bidi_Control}]/gu,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function asLines(text: string): string {
  return text === '' || text.endsWith('\n') ? text : `${text}\n`;
}

function styleOf(stream: Stream, env: NodeJS.ProcessEnv): Style {
  const wanted = env.FORCE_COLOR ? env.FORCE_COLOR !== '0' : stream.isTTY === true && env.TERM !== 'dumb';
  return terminalStyle({ color: wanted && !env.NO_COLOR, width: stream.columns || undefined });
}
