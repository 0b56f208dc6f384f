export { UnreadableDocument } from './ledger/codec.ts';
export type * from './ledger/documents/index.ts';
export type { AttemptEntry } from './ledger/layout.ts';
export { LedgerReader, recordNamed, type OpenRecords } from './ledger/reader.ts';
export * from './ports/index.ts';
