// The machine that a POM's profiles are judged for, as a JVM on it would describe itself to Maven.
import { separatorOn } from '../../files/paths.js';

export interface Machine {
  /** As in `process.platform`. */
  readonly platform: string;
  /** As in `process.arch`, if it is known. */
  readonly arch: string | undefined;
  /** Nothing on a machine without Java. */
  readonly jdkVendor: () => Promise<string | undefined>;
}

interface System {
  /** The property `os.name`. On Windows it also holds the version, which is not known here. */
  readonly name: string;
  readonly families: readonly string[];
  /** The values of `os.arch` that differ on this system. */
  readonly architectures?: Readonly<Record<string, string>>;
}

const SYSTEMS: Readonly<Record<string, System>> = {
  linux: { name: 'Linux', families: ['unix'], architectures: { ia32: 'i386', ppc64: 'ppc64le' } },
  darwin: { name: 'Mac OS X', families: ['unix', 'mac'], architectures: { x64: 'x86_64' } },
  win32: { name: 'Windows', families: ['windows', 'winnt'] },
  freebsd: { name: 'FreeBSD', families: ['unix'] },
  openbsd: { name: 'OpenBSD', families: ['unix'] },
  sunos: { name: 'SunOS', families: ['unix'] },
  aix: { name: 'AIX', families: ['unix'] },
};

const ARCHITECTURES: Readonly<Record<string, string>> = {
  x64: 'amd64',
  arm64: 'aarch64',
  ia32: 'x86',
  arm: 'arm',
  ppc64: 'ppc64',
  s390x: 's390x',
  riscv64: 'riscv64',
  loong64: 'loongarch64',
};

export const KNOWN_PLATFORMS = Object.keys(SYSTEMS);
export const KNOWN_ARCHITECTURES = Object.keys(ARCHITECTURES);

/** Whether one part of an `<os>` condition holds; nothing if that cannot be told. `wanted` is in lower case. */
export function isSystem(machine: Machine, part: string, wanted: string): boolean | undefined {
  const system = SYSTEMS[machine.platform];
  if (!system) return undefined;
  const name = system.name.toLowerCase();
  switch (part) {
    case 'family':
      // Maven looks for a family that it does not know, such as 'linux', in the name.
      return system.families.includes(wanted) || (wanted !== 'dos' && name.includes(wanted));
    case 'name':
      return machine.platform === 'win32' && wanted.startsWith('windows ') ? undefined : name === wanted;
    case 'arch': {
      const arch = archOf(machine);
      return arch === undefined ? undefined : arch === wanted;
    }
    default:
      return undefined;
  }
}

/** The value of a JVM's system property, if it can be told. */
export async function systemProperty(machine: Machine, name: string): Promise<string | undefined> {
  const isWindows = machine.platform === 'win32';
  switch (name) {
    case 'os.name':
      return isWindows ? undefined : SYSTEMS[machine.platform]?.name;
    case 'os.arch':
      return archOf(machine);
    case 'sun.arch.data.model':
      return machine.arch && (['ia32', 'arm'].includes(machine.arch) ? '32' : '64');
    case 'file.separator':
      return isWindows ? '\\' : '/';
    case 'path.separator':
      return separatorOn(machine.platform);
    case 'java.vendor':
      return machine.jdkVendor();
    default:
      return undefined;
  }
}

function archOf({ platform, arch = '' }: Machine): string | undefined {
  return SYSTEMS[platform]?.architectures?.[arch] ?? ARCHITECTURES[arch];
}
