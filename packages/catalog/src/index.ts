export { codeOf, type CodeTools, inspectorCode, shippedFiles } from './code/job-code.ts';
export {
  declaredFiles,
  isRunnerSql,
  isSqlCli,
  isUploaded,
  SQL_CLI_CLASS,
  takesAlias,
  withoutAlias,
} from './code/paths.ts';
export type { RequirementsSpec } from './code/requirements.ts';
export { type Diagnostic, InvalidCatalogError, type Severity } from './diagnostics/diagnostic.ts';
export { Findings } from './diagnostics/findings.ts';
export { type IgnoreComment, ignoreCommentsIn } from './diagnostics/ignore-comments.ts';
export { asSentence, didYouMean, formatPath, nearestOrAll, quotedList } from './diagnostics/wording.ts';
export { expandForRun, mapTexts, substitute } from './expressions/expand.ts';
export { MOST_LOCATIONS, spanFor, SpanTooLong } from './expressions/span.ts';
export {
  escapeTemplate,
  expressionsIn,
  OPENING,
  parseTemplate,
  type Reference,
  usesRunTime,
} from './expressions/parse.ts';
export {
  applicationOf,
  consumersOf,
  downstreamOf,
  jobNamed,
  jobOf,
  outputOf,
  producersOf,
  upstreamOf,
} from './graph/graph.ts';
export { readDocuments } from './loading/documents.ts';
export type { WrittenTemplate } from './loading/draft.ts';
export { catalogFolder, type LoadedCatalog, loadFromTree, type LoadOptions } from './loading/load-catalog.ts';
export { forEnvironment, withDefaults } from './loading/merge.ts';
export type { Example, JobContext, ReportOptions, Rule, RuleContext } from './loading/rule.ts';
export { whyNoVar } from './loading/substitute.ts';
export { asFolder, checkpointLocation, codeLocation, logsLocation, outputLocation, tableRoot } from './locations.ts';
export * from './marks.ts';
export type * from './model/application.ts';
export type * from './model/catalog.ts';
export type * from './model/code.ts';
export { type EdgeInput, isEdge, isPinned } from './model/input-traits.ts';
export type * from './model/job.ts';
export type * from './model/requests.ts';
export type * from './model/table.ts';
export * from './pairing.ts';
export { diskTree, type FileTree, memoryTree } from './repository/file-tree.ts';
export { RepositoryReader } from './repository/reader.ts';
export { walk } from './repository/walk.ts';
export type { ApplicationDefinition } from './schema/application.ts';
export type { EnvironmentDefinition } from './schema/catalog.ts';
export type { CheckDefinition, InputDefinition, OutputDefinition } from './schema/data.ts';
export type { JobDefinition } from './schema/job.ts';
export type { SparkDefinition } from './schema/programs.ts';
export { decodeText } from './yaml/decode.ts';
export { childOf, isNull, type MapNode, type Path, type ScalarNode, textAt, type YamlNode } from './yaml/nodes.ts';
export { readYaml } from './yaml/read.ts';
export { type Place, SourceText } from './yaml/source.ts';
