export { counted, oneLine, plainText } from './terminal/text.ts';
export { withoutWorkflowCommands, workflowCommand } from './workflow/commands.ts';
export { terminalStyle, type Style } from './terminal/style.ts';
export { annotationsFor } from './diagnostics/annotations.ts';
export { diagnosticsMarkdown } from './diagnostics/markdown.ts';
export { tally } from './diagnostics/tally.ts';
export { renderDiagnostics } from './diagnostics/terminal.ts';
