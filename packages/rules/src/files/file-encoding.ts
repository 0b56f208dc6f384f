import type { Rule } from '@runyard/catalog';

export const fileEncoding: Rule = {
  name: 'file-encoding',
  severity: 'error',
  description:
    'The file is in a legacy code page, where the same byte can mean several letters. UTF-8, UTF-16 and UTF-32 ' +
    'are read, with or without a byte-order mark.',
  failing: { files: { 'other.yaml': Uint8Array.of(0x23, 0x20, 0x63, 0x61, 0x66, 0xe9) } },
  passing: { files: { 'other.yaml': '# café' } },
};
