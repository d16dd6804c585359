/**
 * In-memory adapters, for testing a build without a disk, a network or a process.
 *
 * @module slipway/testing
 */
export { memoryAdapters, type MemoryAdapters } from './adapters/memory/adapters.js';
export type { MemoryArchives } from './adapters/memory/archives.js';
export type { MemoryClock } from './adapters/memory/clock.js';
export type { MemoryEnvironment } from './adapters/memory/environment.js';
export type { MemoryFileSystem } from './adapters/memory/file-system.js';
export type { MemoryHttp } from './adapters/memory/http.js';
export type { FakeProgram, FakeProgramResult, MemoryProcesses } from './adapters/memory/processes.js';
