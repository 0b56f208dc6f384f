import { codeLocation, type CodeFile } from '@runyard/catalog';
import type { Session } from '../passes/session.ts';

/** Uploads a file unless it is there. Its key is the hash of its content, so what is there is right. */
export function ensureUploaded(session: Session, file: Pick<CodeFile, 'key' | 'read'>): Promise<string> {
  const { store } = session.ports;
  const location = codeLocation(session.catalog.environment, file.key);
  return session.once(`upload ${location}`, async () => {
    if (!(await store.head(location))) await store.put(location, await file.read());
    return location;
  });
}
