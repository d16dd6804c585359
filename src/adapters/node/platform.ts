export function isWindows(): boolean {
  return process.platform === 'win32';
}

export function isBun(): boolean {
  return 'bun' in process.versions;
}
