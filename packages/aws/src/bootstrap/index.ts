export type { Statement } from './cloudformation.ts';
export { needsOf, type Needs } from './needs.ts';
export type { GitHubRepository } from './roles.ts';
export { bootstrapTemplate, templateText, type StackTemplate } from './template.ts';
