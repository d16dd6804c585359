// Checks the details of a Node program, and reduces them to what a start script has to do.
import type { NodeAppStartScriptGenerationDetails } from './details.js';
import { checkOptionList, checkPath, withDefaults, withoutEmpty, type Launch, type Runtime } from './launch.js';

export const NODE: Runtime = {
  name: 'Node.js',
  command: 'node',
  homeVariable: 'NODE_HOME',
  unixPath: 'bin/node',
  windowsPath: 'node.exe',
  optionsSetting: 'defaultNodeOpts',
};

export function nodeLaunch(given: NodeAppStartScriptGenerationDetails): Launch {
  const common = withDefaults(given);
  const { entryFile, defaultNodeOpts = [] } = given;
  const details = { ...common, entryFile, defaultNodeOpts };
  return {
    details,
    runtime: NODE,
    options: withoutEmpty(checkOptionList('defaultNodeOpts', defaultNodeOpts)),
    // Node reads NODE_OPTIONS by itself.
    optionVariables: [details.optsEnvironmentVar],
    classpath: [],
    modulePath: [],
    target: [{ file: checkPath('entryFile', entryFile) }],
  };
}
