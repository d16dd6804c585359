// The machine that modules are chosen for.
import { checkChoice, checkFilled, checkOptions } from '../../checks/values.js';
import { majorVersionOf } from '../../builtins/processes/java-version.js';
import type { FileContext } from '../../files/file-context.js';
import { Memo } from '../../maven/memo.js';
import { KNOWN_ARCHITECTURES, KNOWN_PLATFORMS } from '../../maven/pom/machine.js';
import type { FinderOptions } from '../../maven/resolution/module-finder.js';
import { installedJava } from '../tools/jdk.js';

/** The machine that a Java project is built for. What is left out is that of the machine which builds it. */
export interface TargetMachine {
  /** As in `process.platform`, such as `'linux'`, `'darwin'` or `'win32'`. */
  readonly platform?: string;
  /** As in `process.arch`, such as `'x64'` or `'arm64'`. */
  readonly arch?: string;
  /** The JVM's `java.vendor`, such as `'Eclipse Adoptium'`. */
  readonly jdkVendor?: string;
}

export function checkTargetMachine(given: TargetMachine | undefined = {}): TargetMachine {
  checkOptions('java.targetMachine', given, ['platform', 'arch', 'jdkVendor']);
  const { platform, arch, jdkVendor } = given;
  if (platform !== undefined) checkChoice('platform of java.targetMachine', platform, KNOWN_PLATFORMS);
  if (arch !== undefined) checkChoice('arch of java.targetMachine', arch, KNOWN_ARCHITECTURES);
  if (jdkVendor !== undefined) checkFilled('jdkVendor of java.targetMachine', jdkVendor);
  return { platform, arch, jdkVendor };
}

interface Target {
  readonly javaHome: string | undefined;
  readonly release: number | undefined;
  readonly machine: TargetMachine;
}

/** What profiles and variants may ask. The JDK is asked each thing once. */
export function questionsAbout({
  javaHome,
  release,
  machine,
}: Target): Pick<FinderOptions, 'jdkVersion' | 'javaRelease' | 'machine'> {
  const answers = new Memo<string, string | undefined>();
  const ask = (context: FileContext, fact: 'version' | 'vendor'): Promise<string | undefined> =>
    answers.get(context, fact, () => installedJava(context, fact, javaHome));

  return {
    jdkVersion: (context) => ask(context, 'version'),
    javaRelease: async (context) => release ?? majorVersionOf((await ask(context, 'version')) ?? ''),
    machine: (context) => ({
      platform: machine.platform ?? context.environment.platform,
      arch: machine.arch ?? context.environment.arch,
      jdkVendor: async () => machine.jdkVendor ?? ask(context, 'vendor'),
    }),
  };
}
