export type * from './ledger/documents/index.ts';
export * from './ports/index.ts';
