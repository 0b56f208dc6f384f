import {
  type AliasEvent,
  COLLECTION_STYLE,
  type Event,
  EVENT_ID,
  getScalarValue,
  type MappingEvent,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
} from 'js-yaml';
import { MAX_DEPTH, MAX_FILE_SIZE } from './limits.ts';
import { isNull, type ListNode, type MapNode, type ScalarNode, type YamlNode } from './nodes.ts';
import type { ReadProblem, SourceText } from './source.ts';

/** Ends the reading of one document. */
export class Refusal extends Error {
  constructor(readonly problem: ReadProblem) {
    super(problem.message);
  }
}

/** Turns a parser's events into a tree for each document. Problems that leave the tree usable go to `problems`. */
export function buildTrees(
  source: SourceText,
  events: Event[],
  allowance: { aliasBytes: number },
  problems: ReadProblem[],
): YamlNode[] {
  return new TreeBuilder(source, events, allowance, problems).documents();
}

/** What a value counts for beside its text, so that many tiny ones reach the limit too. */
const BYTES_PER_VALUE = 8;
const MOST_REPEATED_KEYS = 100;
const HARMLESS_TAGS = /^!(!(str|int|float|bool|map|seq|timestamp))?$/;

class TreeBuilder {
  #next = 0;
  /** The size and the depth reached so far, as if aliases were written out. */
  #bytes = 0;
  #deepest = 0;
  readonly #anchors = new Map<string, { node: YamlNode; bytes: number; height: number }>();

  constructor(
    private readonly source: SourceText,
    private readonly events: Event[],
    private readonly allowance: { aliasBytes: number },
    private readonly problems: ReadProblem[],
  ) {}

  documents(): YamlNode[] {
    const documents: YamlNode[] = [];
    while (this.events[this.#next++]) {
      this.#anchors.clear();
      while (!this.#closes()) documents.push(this.#node(0, 0));
    }
    return documents;
  }

  #closes(): boolean {
    if (this.events[this.#next]?.type !== EVENT_ID.POP) return false;
    this.#next++;
    return true;
  }

  /** `nearby` stands in for the offset of an empty value, which has none. */
  #node(depth: number, nearby: number): YamlNode {
    const event = this.events[this.#next++] as ScalarEvent | SequenceEvent | MappingEvent | AliasEvent;
    if (event.type === EVENT_ID.ALIAS) return this.#alias(event, depth);
    if (event.tagStart >= 0) this.#checkTag(event.tagStart, event.tagEnd);

    const bytesBefore = this.#bytes;
    const deepestBefore = this.#deepest;
    this.#bytes += BYTES_PER_VALUE;
    this.#deepest = depth;
    let node: YamlNode;
    if (event.type === EVENT_ID.SCALAR) node = this.#scalar(event, nearby);
    else node = event.type === EVENT_ID.SEQUENCE ? this.#list(event, depth) : this.#map(event, depth);
    if (event.anchorStart >= 0) {
      const name = this.source.text.slice(event.anchorStart, event.anchorEnd);
      this.#anchors.set(name, { node, bytes: this.#bytes - bytesBefore, height: this.#deepest - depth });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return node;
  }

  #scalar(event: ScalarEvent, nearby: number): ScalarNode {
    const text = getScalarValue(this.source.text, event);
    const quoted = event.style === SCALAR_STYLE.SINGLE_QUOTED || event.style === SCALAR_STYLE.DOUBLE_QUOTED;
    const offset = event.valueStart < 0 ? nearby : event.valueStart - (quoted ? 1 : 0);
    const plain = event.style === SCALAR_STYLE.PLAIN && event.tagStart < 0;
    this.#bytes += text.length;
    return { kind: 'scalar', source: this.source, offset, keyOffset: offset, text, plain };
  }

  #list({ start }: SequenceEvent, depth: number): ListNode {
    const items: YamlNode[] = [];
    while (!this.#closes()) items.push(this.#node(depth + 1, start));
    return { kind: 'list', source: this.source, offset: start, keyOffset: start, items };
  }

  #map({ start, style }: MappingEvent, depth: number): MapNode {
    const fields = new Map<string, YamlNode>();
    let merged: Set<string> | undefined;
    while (!this.#closes()) {
      const key = this.#node(depth + 1, start);
      if (key.kind !== 'scalar') this.#refuse(start, 'a key must be text. Quote a value that starts with "{" or "[".');
      const value = this.#node(depth + 1, key.offset);
      value.keyOffset = key.offset;
      if (style === COLLECTION_STYLE.FLOW && isNull(value)) this.#checkColon(key, start);

      if (key.plain && key.text === '<<') this.#merge(value, fields, (merged ??= new Set()));
      else if (!fields.has(key.text) || merged?.delete(key.text)) fields.set(key.text, value);
      else this.#repeated(key, fields);
    }
    return { kind: 'map', source: this.source, offset: start, keyOffset: start, fields };
  }

  /** The map's own keys win wherever they stand, and so does an earlier `<<` over a later one. */
  #merge(value: YamlNode, fields: Map<string, YamlNode>, merged: Set<string>): void {
    for (const map of value.kind === 'list' ? value.items : [value]) {
      if (map.kind !== 'map') this.#refuse(value.keyOffset, '"<<" takes a map or a list of maps, as in "<<: *base".');
      for (const [key, child] of map.fields) {
        if (fields.has(key)) continue;
        fields.set(key, child);
        merged.add(key);
      }
    }
  }

  #alias({ anchorStart, anchorEnd }: AliasEvent, depth: number): YamlNode {
    const name = this.source.text.slice(anchorStart, anchorEnd);
    const anchor = this.#anchors.get(name);
    const offset = anchorStart - 1;
    if (!anchor) {
      this.#refuse(
        offset,
        `no anchor "&${name}" is complete before this point of the document. Quote a value that starts with "*". ` +
          'To share fields between jobs, use the catalog\'s "defaults".',
      );
    }
    this.#bytes += anchor.bytes;
    this.#deepest = Math.max(this.#deepest, depth + anchor.height);
    this.allowance.aliasBytes -= anchor.bytes;
    if (this.allowance.aliasBytes < 0) {
      this.#refuse(offset, `this file's aliases expand to more than the limit of ${MAX_FILE_SIZE}.`, 'file-limit');
    }
    if (this.#deepest > MAX_DEPTH) {
      this.#refuse(offset, `this alias nests values deeper than the limit of ${MAX_DEPTH} levels.`, 'file-limit');
    }
    return { ...anchor.node };
  }

  #checkTag(start: number, end: number): void {
    const tag = this.source.text.slice(start, end);
    if (!HARMLESS_TAGS.test(tag)) {
      this.#refuse(start, `"${tag}" is a YAML tag, and Runyard has none. Quote a value that starts with "!".`);
    }
  }

  // In `{ a: x,y }` YAML sees a second key `y` whose value is null, and half of the value would be lost in silence.
  #checkColon(key: ScalarNode, mapStart: number): void {
    if (this.source.text.startsWith('{{', mapStart - 1)) {
      this.#refuse(
        mapStart - 1,
        'an expression starts with "$", as in "${{ run.date }}". Other text in {{ }} needs quotes.',
      );
    }
    if (!key.plain || /^\s*:/.test(this.source.text.slice(key.offset + key.text.length))) return;
    this.#refuse(
      key.offset,
      key.text.includes(':')
        ? 'put a space after the colon that ends a key.'
        : 'inside { }, a comma ends a value, so this is read as a key with no value. Quote a value that has a comma.',
    );
  }

  #repeated(key: ScalarNode, fields: Map<string, YamlNode>): void {
    const { line } = this.source.positionOf(fields.get(key.text)?.keyOffset ?? 0);
    const message = `"${key.text}" is already given on line ${line}.`;
    if (key.text === 'kind') {
      this.#refuse(key.offset, `${message} Put a line "---" between two definitions.`, 'duplicate-key');
    }
    if (this.problems.length >= MOST_REPEATED_KEYS) this.#refuse(key.offset, message, 'duplicate-key');
    this.problems.push({ rule: 'duplicate-key', source: this.source, offset: key.offset, message });
  }

  #refuse(offset: number, message: string, rule: ReadProblem['rule'] = 'yaml-syntax'): never {
    throw new Refusal({ rule, source: this.source, offset, message });
  }
}
