export * from './alerts.ts';
export * from './attempt.ts';
export * from './definitions.ts';
export * from './deployment.ts';
export * from './job.ts';
export * from './policies.ts';
export * from './table.ts';
export * from './values.ts';
