import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { applicationPlugin, Project, type ApplicationDistributionSpec } from 'slipway';
import { scratch, writeFiles } from '../support/scratch.js';
import { runScript, standInJdk } from '../support/shells.js';

/** A project named demo, whose two jars are only text. `start` launches its install with a stand-in `java`. */
export function demoProject(
  files: Record<string, string | Uint8Array> = {},
  configure?: (app: ApplicationDistributionSpec) => void,
) {
  const dir = scratch({ 'libs/z.jar': 'z', 'libs/a.jar': 'a', ...files });
  const project = new Project({ name: 'demo', version: '1.0', dir });
  const app = project.apply(applicationPlugin);
  app.mainClass = 'demo.Main';
  app.classpath.from('libs/z.jar', 'libs/a.jar');
  configure?.(app);
  const home = join(dir, 'build/install/demo');
  const JAVA_HOME = standInJdk(scratch());
  return {
    dir,
    project,
    app,
    home,
    JAVA_HOME,
    read: (path: string) => readFileSync(join(home, path), 'utf8'),
    start: (env: Record<string, string> = {}, script = 'bin/demo') =>
      runScript('sh', join(home, script), { env: { JAVA_HOME, ...env } }),
  };
}

/** Compiles Java sources, given by path, into a folder of classes. */
export function compile(sources: Record<string, string>) {
  const dir = scratch();
  writeFiles(join(dir, 'src'), sources);
  mkdirSync(join(dir, 'classes'));
  execFileSync('javac', ['-d', join(dir, 'classes'), ...Object.keys(sources).map((path) => join(dir, 'src', path))]);
  return join(dir, 'classes');
}

/** Prints its arguments, the property `shown`, and each resource called `found.txt`, in classpath order. */
export const PROBE = {
  'probe/Main.java': `package probe;
    public class Main {
      public static void main(String[] args) throws Exception {
        String module = Main.class.getModule().getName();
        System.out.println(String.join("|", args) + " " + System.getProperty("shown") + " " + module);
        for (java.net.URL url : java.util.Collections.list(ClassLoader.getSystemResources("found.txt"))) {
          try (java.io.InputStream in = url.openStream()) { System.out.println(new String(in.readAllBytes())); }
        }
      }
    }`,
};
