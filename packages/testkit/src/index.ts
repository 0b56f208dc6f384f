export { pythonTool } from './python/tools.ts';
