export { resourceNames } from './names.ts';
export { openAws, type AwsPorts } from './open.ts';
export { openInventory } from './inventory.ts';
