// Prints the folder of the Python tools, for a shell's PATH.
import { installPythonTools } from '../src/python/tools.ts';

process.stdout.write(`${await installPythonTools()}\n`);
