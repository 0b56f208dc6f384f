import { type Event, parseEvents, YAMLException } from 'js-yaml';
import { buildTrees, Refusal } from './build-trees.ts';
import { decodeText } from './decode.ts';
import { explainSyntaxError } from './explain-syntax.ts';
import { MAX_DEPTH, MAX_DOCUMENTS, MAX_FILE_BYTES } from './limits.ts';
import { isNull, type YamlNode } from './nodes.ts';
import { type ReadProblem, SourceText } from './source.ts';

export interface YamlFile {
  /** The documents that could be read, less the empty ones. */
  documents: YamlNode[];
  problems: ReadProblem[];
}

/** Reads a YAML file. A document that cannot be read gives a problem, and hides none of the others. */
export function readYaml(file: string, bytes: Uint8Array): YamlFile {
  const { text, problem } = decodeText(bytes);
  if (problem) {
    const offset = Math.max(0, text.indexOf('\ufffd'));
    return {
      documents: [],
      problems: [{ rule: 'file-encoding', message: problem, source: new SourceText(file, text), offset }],
    };
  }
  const parts = splitDocuments(file, text);
  const surplus = parts[MAX_DOCUMENTS];
  if (surplus) {
    const message = `this file has more than the limit of ${MAX_DOCUMENTS} documents. Split it.`;
    return { documents: [], problems: [{ rule: 'file-limit', message, source: surplus, offset: 0 }] };
  }

  const result: YamlFile = { documents: [], problems: [] };
  const allowance = { aliasBytes: MAX_FILE_BYTES, reparseBytes: 4 * MAX_FILE_BYTES };
  for (const part of parts) {
    try {
      const { source, events } = parse(part, allowance);
      const trees = buildTrees(source, events, allowance, result.problems);
      for (const tree of trees) if (!isNull(tree)) result.documents.push(tree);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      result.problems.push(error.problem);
      if (error.problem.rule === 'file-limit') break;
    }
  }
  return result;
}

// `---` at the start of a line always starts a document, even inside quotes or a block.
function splitDocuments(file: string, text: string): SourceText[] {
  let firstLine = 1;
  const parts = text.replace(/^%(?=YAML 1\.\d)/gm, '#').split(/(?<=\n)(?=---(?:\s|$))/, MAX_DOCUMENTS + 1);
  return parts.map((part) => {
    const source = new SourceText(file, part, firstLine);
    for (let at = part.indexOf('\n'); at >= 0; at = part.indexOf('\n', at + 1)) firstLine++;
    return source;
  });
}

function parse(source: SourceText, allowance: { reparseBytes: number }): { source: SourceText; events: Event[] } {
  for (;;) {
    try {
      return { source, events: parseEvents(source.text, { maxDepth: MAX_DEPTH }) };
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      const { file, text, firstLine } = source;
      const offset = Math.min(error.mark?.position ?? 0, text.length);
      // People close a bracket under its key, as in JSON. Most parsers allow it, so give it the space that YAML wants.
      const closesEarly = error.reason === 'deficient indentation' && /[\]}]/.test(text.charAt(offset));
      allowance.reparseBytes -= text.length;
      if (!closesEarly || allowance.reparseBytes < 0)
        throw new Refusal(explainSyntaxError(source, offset, error.reason));
      source = new SourceText(file, `${text.slice(0, offset)} ${text.slice(offset)}`, firstLine);
    }
  }
}
