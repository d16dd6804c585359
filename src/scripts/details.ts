import type { LaunchOption } from './launch-argument.js';

/** What every start script is told. Paths are relative to the application's home, with `/` between their parts. */
export interface StartScriptDetails {
  /** The name by which the application is started. */
  readonly applicationName: string;
  /** Where the script lies, such as `bin/shop`, which is the default. The script finds the home from it. */
  readonly scriptRelPath?: string;
  /** The variable for the user's options. By default `my-tool` and `myTool` give `MY_TOOL_OPTS`. */
  readonly optsEnvironmentVar?: string;
  /**
   * If this variable is set, the batch file ends its `cmd.exe` with the exit code.
   * By default `my-tool` gives `MY_TOOL_EXIT_CONSOLE`.
   */
  readonly exitEnvironmentVar?: string;
  /** The folder of a bundled runtime. With it, the script looks nowhere else. */
  readonly runtimeDir?: string;
  /** Arguments for the program, which come before the user's. */
  readonly defaultArgs?: readonly LaunchOption[];
  /** Variables to set for the program, in order, unless the caller has set them. */
  readonly defaultEnvironment?: Readonly<Record<string, LaunchOption>>;
}

/** What a start script for a JVM application is told. */
export interface JavaAppStartScriptGenerationDetails extends StartScriptDetails {
  /** The class to start. It is empty if `executableJar` or `mainModule` names its own. */
  readonly mainClassName: string;
  /** Jars and folders, in order. */
  readonly classpath: readonly string[];
  /** Options for the JVM, which come before the user's. */
  readonly defaultJvmOpts?: readonly LaunchOption[];
  /** A system property in which to pass the application's name. */
  readonly appNameSystemProperty?: string;
  /** The module to start. */
  readonly mainModule?: string;
  /** Modules and folders of modules. */
  readonly modulePath?: readonly string[];
  /** A jar to start with `-jar`. Its manifest then gives the main class and the classpath. */
  readonly executableJar?: string;
}

/** What a start script for a Node program is told. */
export interface NodeAppStartScriptGenerationDetails extends StartScriptDetails {
  /** The file to start. */
  readonly entryFile: string;
  /** Options for `node`, which come before the user's. */
  readonly defaultNodeOpts?: readonly LaunchOption[];
}
