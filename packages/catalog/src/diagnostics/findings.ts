import { quoteSafely } from '@runyard/core';
import type { Place, SourceText } from '../yaml/source.ts';
import type { Diagnostic, Severity } from './diagnostic.ts';
import { isIgnored } from './ignore-comments.ts';

export interface Finding {
  place: Place;
  rule: string;
  message: string;
  /** Findings of one rule at one place are the same problem if they share this. By default it is the message. */
  topic?: string;
  /** An error unless given. */
  severity?: Severity;
  /** Keeps the place's line out of every diagnostic. */
  secret?: boolean;
}

const MAX_SOURCE_LINE = 1000;
const MOST_PER_FILE = 1000;

/** Collects problems so that each comes once, however many jobs and environments share the value behind it. */
export class Findings {
  /** The environment being checked. */
  environment = '';
  hasErrors = false;
  readonly #byPlace = new Map<string, { environment: string; byMessage: Map<string, Finding> }>();
  readonly #secretLines = new Set<string>();

  add(finding: Finding): void {
    const { source, offset } = finding.place;
    this.hasErrors ||= (finding.severity ?? 'error') === 'error';
    if (finding.secret) this.#secretLines.add(`${source.file}:${source.positionOf(offset).line}`);
    const key = `${source.file}:${source.firstLine}:${offset}:${finding.rule}:${finding.severity ?? 'error'}`;
    const known = this.#byPlace.get(key) ?? { environment: this.environment, byMessage: new Map<string, Finding>() };
    this.#byPlace.set(key, known);
    // In another environment the same problem may be worded with other figures.
    if (known.environment === this.environment) known.byMessage.set(finding.topic ?? finding.message, finding);
  }

  /** In the order of files and lines, less those that a comment silences. */
  diagnostics(): Diagnostic[] {
    const diagnostics: Diagnostic[] = [];
    const counts = new Map<string, number>();
    for (const { byMessage } of this.#byPlace.values()) {
      for (const { place, rule, message, severity = 'error' } of byMessage.values()) {
        const { file } = place.source;
        const { line, column } = place.source.positionOf(place.offset);
        // Counted by severity, so that a flood of hints cannot hide an error.
        const count = counts.get(`${severity} ${file}`) ?? 0;
        if (count > MOST_PER_FILE || (severity !== 'error' && isIgnored(place.source, line, rule))) continue;
        counts.set(`${severity} ${file}`, count + 1);
        if (count === MOST_PER_FILE) {
          const message = `this file has more than ${MOST_PER_FILE} ${severity}s, and the rest are not shown.`;
          diagnostics.push({ file, line, column, severity, rule: 'file-limit', message });
          continue;
        }
        diagnostics.push({ file, line, column, severity, rule, ...this.#quote(place.source, line, message) });
      }
    }
    return diagnostics.sort((a, b) => {
      if (a.file !== b.file) return a.file < b.file ? -1 : 1;
      return a.line - b.line || a.column - b.column;
    });
  }

  #quote(source: SourceText, line: number, message: string): { message: string; sourceLine?: string } {
    const length = source.lineAt(line)?.length ?? 0;
    if (length === 0 || length > MAX_SOURCE_LINE) return { message };
    const safe = quoteSafely(source.lines, line - source.firstLine + 1, message);
    const isSecret = this.#secretLines.has(`${source.file}:${line}`);
    return { message: safe.message, ...(!isSecret && { sourceLine: safe.sourceLine }) };
  }
}
