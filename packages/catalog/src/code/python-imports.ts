const IMPORT = /(?:^|[;:])[ \t]*import[ \t]+([^\n;#]+)/gm;
const FROM_IMPORT = /(?:^|[;:])[ \t]*from[ \t]+([^\s.][^\s]*)[ \t]+import\b[ \t]*(\([^)]*\)|[^\n;#]+)/gm;
const DYNAMIC_IMPORT = /\b(?:import_module|__import__)\(\s*[rf]?["']([\p{L}\p{N}_.]+)/gu;

/**
 * The dotted names that Python source may import, wherever in the file it does so. `from a import b` gives `a.b`.
 * It errs on the side of too many: a name that is no file beside the script is ignored later.
 */
export function importsIn(source: string): string[] {
  const text = source.replace(/\r\n?/g, '\n').replaceAll('\\\n', ' ');
  return [
    ...[...text.matchAll(IMPORT)].flatMap(([, list = '']) => namesIn(list)),
    ...[...text.matchAll(FROM_IMPORT)].flatMap(([, module, list = '']) =>
      namesIn(list).map((name) => `${module}.${name}`),
    ),
    ...[...text.matchAll(DYNAMIC_IMPORT)].map(([, name = '']) => name),
  ];
}

function namesIn(list: string): string[] {
  const items = list.replace(/#.*|[()]/g, '').split(',');
  return items.flatMap((item) => /\S+/.exec(item) ?? []);
}
