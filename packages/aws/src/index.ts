export { openInventory } from './inventory.ts';
export { resourceNames } from './names.ts';
export { openAws, openAwsToRead } from './open.ts';
