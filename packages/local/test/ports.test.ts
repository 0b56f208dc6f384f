import { describeStore, describeTables } from '@runyard/testkit/contracts';
import { FolderStore } from '../src/store/folder-store.ts';
import { FolderTables } from '../src/tables/folder-tables.ts';
import { aFolder } from './folder.ts';

describeStore('a folder', () => {
  const home = aFolder();
  return { store: new FolderStore(home), root: `${home}state/` };
});

describeTables('a folder', () => {
  const home = aFolder();
  return { tables: new FolderTables(new FolderStore(home), `${home}tables/`), database: 'silver', root: home };
});
