export * from './errors.ts';
export * from './marks.ts';
export type * from './model/application.ts';
export type * from './model/catalog.ts';
export type * from './model/code.ts';
export type * from './model/job.ts';
export type * from './model/requests.ts';
export type * from './model/table.ts';
export * from './time/instant.ts';
