import { StringDecoder } from 'node:string_decoder';

/** Cuts bytes into lines. What a line holds beyond `maxLength` is dropped, so memory is bounded even with no newline. */
export class LineSplitter {
  readonly #decoder = new StringDecoder('utf8');
  readonly #maxLength: number;
  #open = '';
  #dropped = 0;

  constructor(maxLength: number) {
    this.#maxLength = maxLength;
  }

  /** The lines that this chunk completes. */
  push(chunk: Uint8Array): string[] {
    const pieces = this.#decoder.write(chunk).split('\n');
    const rest = pieces.pop() ?? '';
    const lines = pieces.map((piece) => this.#close(piece));
    this.#extend(rest);
    return lines;
  }

  /** The last line, if it had no newline. */
  end(): string[] {
    const line = this.#close(this.#decoder.end());
    return line === '' ? [] : [line];
  }

  #extend(text: string): void {
    const room = this.#maxLength - this.#open.length;
    this.#open += text.slice(0, room);
    this.#dropped += Math.max(0, text.length - room);
  }

  #close(text: string): string {
    this.#extend(text);
    const line = this.#dropped > 0 ? `${this.#open}… (${this.#dropped} more characters)` : this.#open;
    this.#open = '';
    this.#dropped = 0;
    return line.endsWith('\r') ? line.slice(0, -1) : line;
  }
}
