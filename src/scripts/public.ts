export type { JavaAppStartScriptGenerationDetails, NodeAppStartScriptGenerationDetails, StartScriptDetails } from './details.js';
export type { ScriptPlatform } from './dialect.js';
export { EscapeHandler, UnixJvmOptEscapeHandler, WindowsJvmOptEscapeHandler, type EscapeHandlerAware } from './escape-handler.js';
export { UnixNodeStartScriptGenerator, UnixStartScriptGenerator, WindowsNodeStartScriptGenerator, WindowsStartScriptGenerator } from './generators.js';
export { appHome, arg, env, resolveOption, type LaunchArgument, type LaunchOption, type LaunchPart } from './launch-argument.js';
export { ScriptGenerator, type ScriptGenerationDetails, type Writer } from './script-generator.js';
export type { ScriptPlace, StartScriptGenerator } from './start-script-generator.js';
