import type { JavaAppStartScriptGenerationDetails, NodeAppStartScriptGenerationDetails } from './details.js';
import { javaLaunch } from './java-launch.js';
import { nodeLaunch } from './node-launch.js';
import { StartScriptGenerator } from './start-script-generator.js';
import { UNIX } from './unix-dialect.js';
import { WINDOWS } from './windows-dialect.js';

/** Writes the POSIX shell script that starts a JVM application. */
export class UnixStartScriptGenerator extends StartScriptGenerator<JavaAppStartScriptGenerationDetails> {
  /** Creates a generator with the default template and a {@link UnixJvmOptEscapeHandler}. */
  constructor() {
    super(UnixStartScriptGenerator, UNIX, javaLaunch);
  }
}

/** Writes the batch file that starts a JVM application. */
export class WindowsStartScriptGenerator extends StartScriptGenerator<JavaAppStartScriptGenerationDetails> {
  /** Creates a generator with the default template and a {@link WindowsJvmOptEscapeHandler}. */
  constructor() {
    super(WindowsStartScriptGenerator, WINDOWS, javaLaunch);
  }
}

/** Writes the POSIX shell script that starts a Node program. */
export class UnixNodeStartScriptGenerator extends StartScriptGenerator<NodeAppStartScriptGenerationDetails> {
  /** Creates a generator with the same template and escape rules as {@link UnixStartScriptGenerator}. */
  constructor() {
    super(UnixNodeStartScriptGenerator, UNIX, nodeLaunch);
  }
}

/** Writes the batch file that starts a Node program. */
export class WindowsNodeStartScriptGenerator extends StartScriptGenerator<NodeAppStartScriptGenerationDetails> {
  /** Creates a generator with the same template and escape rules as {@link WindowsStartScriptGenerator}. */
  constructor() {
    super(WindowsNodeStartScriptGenerator, WINDOWS, nodeLaunch);
  }
}
