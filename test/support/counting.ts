import { nodeAdapters } from 'slipway';

const COUNTED = ['stat', 'lstat', 'readdir', 'readFile', 'readText', 'readStream', 'copyFile', 'realpath', 'watch'];

/** A file system that notes the path of each call that reads. */
export function countingFileSystem(inner = nodeAdapters().fs) {
  const fs = { ...inner };
  let calls: { operation: string; path: string }[] = [];
  for (const operation of COUNTED) {
    fs[operation] = (path, ...rest) => {
      calls.push({ operation, path });
      return inner[operation](path, ...rest);
    };
  }

  const count = (operations: string[], where: RegExp) =>
    calls.filter(({ operation, path }) => operations.includes(operation) && where.test(path)).length;
  return {
    fs,
    count,
    reads: (where: RegExp) => count(['readFile', 'readText', 'readStream', 'copyFile'], where),
    stats: (where: RegExp) => count(['stat', 'lstat'], where),
    total: () => calls.length,
    reset() {
      calls = [];
    },
  };
}
