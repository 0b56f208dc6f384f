export { counted, oneLine, plainText } from './terminal/text.ts';
export { withoutWorkflowCommands, workflowCommand } from './workflow/commands.ts';
export { terminalStyle, type Style } from './terminal/style.ts';
