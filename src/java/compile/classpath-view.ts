// Makes a compile classpath count by what it offers, so that an edit to a method's body leaves its users up to date.
import { basename } from 'node:path';
import { timeSlicer } from '../../adapters/time-slice.js';
import { digestOf } from '../../bytes/digest.js';
import type { FileContext } from '../../files/file-context.js';
import { compareText, isWithin } from '../../files/paths.js';
import { mainAttribute } from '../../jars/manifest.js';
import { listZip, type JarContent } from '../../jars/zip-reader.js';
import { treeOf } from '../../tasks/project-info.js';
import type { TaskContext } from '../../tasks/task-context.js';
import type { InputView } from '../../tasks/task-state.js';
import { apiOf } from '../classes/class-api.js';
import { isAnonymousOrLocal, readClassFile } from '../classes/class-file.js';

const ATTRIBUTES_THAT_JAVAC_READS = ['Automatic-Module-Name', 'Class-Path', 'Multi-Release'];

export function classpathView(context: TaskContext): InputView {
  const { task, dir, fs } = context;
  const projects = task.project ? treeOf(task.project.root) : [];
  const ownFolders = [dir, ...projects.flatMap((project) => [project.dir, project.buildDir])];

  return {
    countsInFolder: (file) => isReadByJavac(basename(file)),
    // Downloaded jars do not change, and unpacking them all would slow the first build down.
    covers: (file) => ownFolders.some((folder) => isWithin(folder, file)),
    async digestOf(file, { isInFolder }) {
      const bytes = await fs.readFile(file);
      try {
        return isInFolder ? digestOfMember(file, bytes) : await digestOfJar(context, listZip(file, bytes));
      } catch {
        // It is for javac to say what is wrong with the file.
        context.signal.throwIfAborted();
        return digestOf(bytes);
      }
    },
  };
}

/** A module's compilation also takes sources from the classpath. */
function isReadByJavac(path: string): boolean {
  return path.endsWith('.java') || (path.endsWith('.class') && !isAnonymousOrLocal(path));
}

async function digestOfJar({ signal }: FileContext, jar: JarContent): Promise<string> {
  const parts: unknown[] = await Promise.all(ATTRIBUTES_THAT_JAVAC_READS.map((name) => mainAttribute(jar, name)));
  const pause = timeSlicer();
  for (const path of [...jar.keys()].filter(isReadByJavac).sort(compareText)) {
    signal.throwIfAborted();
    parts.push(path, digestOfMember(path, await jar.get(path)!.read()));
    await pause();
  }
  return digestOf(JSON.stringify(parts));
}

function digestOfMember(path: string, bytes: Uint8Array): string {
  const hasCode = path.endsWith('.class') && basename(path) !== 'module-info.class';
  return digestOf(hasCode ? apiOf(readClassFile(bytes)) : bytes);
}
