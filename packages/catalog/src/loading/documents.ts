import { dirname } from 'node:path';
import { messageOf } from '@runyard/core';
import type { Findings } from '../diagnostics/findings.ts';
import { nearestOrAll } from '../diagnostics/wording.ts';
import type { PathLookup, RepositoryReader } from '../repository/reader.ts';
import { walk } from '../repository/walk.ts';
import { type Kind, KINDS } from '../schema/shape.ts';
import { MAX_FILE_BYTES, MAX_FILE_SIZE } from '../yaml/limits.ts';
import { type MapNode, placeOf, textAt, type YamlNode } from '../yaml/nodes.ts';
import { readYaml } from '../yaml/read.ts';
import { type Place, SourceText } from '../yaml/source.ts';
import { isShippedAmong } from './shipped-files.ts';

/** One definition, as it stands in its file. */
export interface Document {
  kind: Kind;
  node: MapNode;
  /** Its file's folder, as an absolute path. */
  folder: string;
}

export interface CatalogFile {
  path: string;
  documents: Document[];
  problems: { place: Place; rule: string; message: string }[];
}

/** The definitions below a folder, and the text of whatever could not be read as one. */
export function readDocuments(
  repository: RepositoryReader,
  folder: string,
  findings: Findings,
): { documents: Document[]; unread: SourceText[] } {
  const files: CatalogFile[] = [];
  for (const { path, found } of walk(repository, folder)) {
    const isClosedFolder = found.kind !== 'file' && repository.tree.follow(path)?.kind === 'folder';
    if (isClosedFolder && found.kind === 'outside') {
      // It may well be sample data, so this is no error.
      const place = { source: new SourceText(repository.display(path), ''), offset: 0 };
      const message = 'this links to a folder outside the repository, so no definition is read from it.';
      findings.add({ rule: 'outside-repository', severity: 'hint', place, message });
    } else if (isClosedFolder || /\.ya?ml$/i.test(path)) {
      files.push(readFile(repository, path, found));
    }
  }
  const isShipped = isShippedAmong(files);
  const own = files.filter((file) => !isShipped(file));
  const problems = own.flatMap((file) => file.problems);
  for (const problem of problems) findings.add(problem);
  return { documents: own.flatMap((file) => file.documents), unread: problems.map(({ place }) => place.source) };
}

function readFile(repository: RepositoryReader, path: string, found: PathLookup): CatalogFile {
  const name = repository.display(path);
  const refuse = (rule: string, message: string): CatalogFile => {
    const place = { source: new SourceText(name, ''), offset: 0 };
    return { path, documents: [], problems: [{ place, rule, message }] };
  };
  if (found.kind === 'outside') return refuse('outside-repository', 'this is a link to a file outside the repository.');
  if (found.kind !== 'file')
    return refuse('missing-file', `this cannot be read: ${'why' in found ? found.why : 'it is gone'}.`);

  let bytes: Uint8Array | undefined;
  try {
    bytes = repository.tree.read(found.path, MAX_FILE_BYTES);
  } catch (error) {
    return refuse('missing-file', `this cannot be read: ${messageOf(error)}.`);
  }
  if (!bytes) return refuse('file-limit', `this file is larger than the limit of ${MAX_FILE_SIZE}. Split it.`);

  const { documents, problems } = readYaml(name, bytes);
  const file: CatalogFile = {
    path,
    documents: [],
    problems: problems.map((problem) => ({ ...problem, place: problem })),
  };
  for (const node of documents) {
    const kind = KINDS.find((known) => known === textAt(node, ['kind']));
    if (kind && node.kind === 'map') file.documents.push({ kind, node, folder: dirname(path) });
    else file.problems.push({ rule: 'unknown-kind', ...explainKind(node) });
  }
  return file;
}

function explainKind(node: YamlNode): { place: Place; message: string } {
  const kind = textAt(node, ['kind']);
  if (node.kind === 'map' && kind !== undefined) {
    return {
      place: placeOf(node, ['kind']),
      message: `"${kind}" is no kind of definition.${nearestOrAll(kind.normalize('NFKC').toLowerCase(), KINDS)}`,
    };
  }
  const advice =
    node.kind === 'list'
      ? 'Put a line "---" between definitions, in place of a list.'
      : 'If a job reads this file, list it under that job\'s "spark.files".';
  return { place: node, message: `a definition needs "kind: Job", "kind: Application" or "kind: Catalog". ${advice}` };
}
