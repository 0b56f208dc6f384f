/** A file's text, or the part of it that holds one YAML document. Lines end in `\n`. */
export class SourceText {
  #lineStarts: number[] | undefined;
  #lines: string[] | undefined;

  constructor(
    /** As `Source.file`. */
    readonly file: string,
    readonly text: string,
    readonly firstLine = 1,
  ) {}

  /** Lines and columns count from 1. */
  positionOf(offset: number): { line: number; column: number } {
    const starts = this.#starts();
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: this.firstLine + low, column: offset - (starts[low] ?? 0) + 1 };
  }

  get lines(): string[] {
    return (this.#lines ??= this.text.split('\n'));
  }

  lineAt(line: number): string | undefined {
    return this.lines[line - this.firstLine];
  }

  #starts(): number[] {
    if (this.#lineStarts) return this.#lineStarts;
    const starts = [0];
    for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) starts.push(at + 1);
    return (this.#lineStarts = starts);
  }
}

export interface Place {
  source: SourceText;
  offset: number;
}

/** Why a file, or a document in it, could not be read as it was meant. */
export interface ReadProblem extends Place {
  rule: 'yaml-syntax' | 'duplicate-key' | 'file-encoding' | 'file-limit';
  message: string;
}
