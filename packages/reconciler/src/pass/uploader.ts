import { type CodeFile, codeLocation, type Environment } from '@runyard/catalog';
import { Memo } from '../parallel.ts';
import type { Store } from '../ports/index.ts';

/** Uploads code, and looks for each file once in an invocation. */
export class Uploader {
  private readonly uploads = new Memo<void>();

  constructor(
    private readonly store: Store,
    private readonly environment: Environment,
  ) {}

  /** A file's key is the hash of its content, so one that is there is right. */
  async ensure(files: readonly Pick<CodeFile, 'key' | 'read'>[]): Promise<void> {
    for (const file of files) {
      const location = codeLocation(this.environment, file.key);
      await this.uploads.get(location, async () => {
        if (!(await this.store.head(location))) await this.store.put(location, await file.read());
      });
    }
  }
}
