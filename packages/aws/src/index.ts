export { openInventory } from './inventory.ts';
export { resourceNames } from './names.ts';
export { openAws } from './open.ts';
