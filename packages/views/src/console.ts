// What every command prints with. It is an entry of its own, since the other views bring the reconciler along.
export { annotationsFor } from './diagnostics/annotations.ts';
export { diagnosticsMarkdown } from './diagnostics/markdown.ts';
export { tally } from './diagnostics/tally.ts';
export { renderDiagnostics } from './diagnostics/terminal.ts';
export { terminalStyle, type Style } from './terminal/style.ts';
export { oneLine, plainText } from './terminal/text.ts';
export { withoutWorkflowCommands, workflowCommand } from './workflow/commands.ts';
