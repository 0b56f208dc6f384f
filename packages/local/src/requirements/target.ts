import type { RequirementsSpec } from '@runyard/catalog';
import type { Python } from '../toolchain/python.ts';

/** The machine that wheels are chosen for. */
export interface Target {
  /** Such as `Python 3.9 on Linux ARM64`. */
  description: string;
  pipOptions: string[];
  markers?: Record<string, string>;
  /** Left out where pip itself knows what fits. */
  platforms?: string[];
}

const OLDEST_GLIBC_MINOR = 5;
/** AWS publishes no patch level. Taking it as 0 would rule out the packages that shun a Python's first releases. */
const ASSUMED_PATCH = 6;

export function targetOf({ python, architecture }: RequirementsSpec, host: Python): Target {
  if (architecture === 'host') {
    return {
      description: `Python ${host.version} on this machine (${process.platform} ${process.arch})`,
      pipOptions: [],
    };
  }
  const fullVersion = `${python}.${ASSUMED_PATCH}`;
  const machine = architecture === 'ARM64' ? 'aarch64' : 'x86_64';
  // The releases with Python 3.7 run on Amazon Linux 2, and the later ones on Amazon Linux 2023.
  const glibcMinor = python === '3.7' ? 26 : 34;
  // Pip takes each tag literally, and prefers them in this order.
  const tags = Array.from({ length: glibcMinor - OLDEST_GLIBC_MINOR + 1 }, (_, at) => `manylinux_2_${glibcMinor - at}`);
  const platforms = [...tags, 'manylinux2014', 'manylinux2010', 'manylinux1'].map((tag) => `${tag}_${machine}`);
  return {
    description: `Python ${python} on Linux ${architecture}`,
    pipOptions: [
      `--python-version=${fullVersion}`,
      '--implementation=cp',
      ...platforms.map((tag) => `--platform=${tag}`),
    ],
    markers: {
      python_version: python,
      python_full_version: fullVersion,
      implementation_name: 'cpython',
      platform_python_implementation: 'CPython',
      os_name: 'posix',
      sys_platform: 'linux',
      platform_system: 'Linux',
      platform_machine: machine,
    },
    platforms,
  };
}
