// Makes Node's own modules behave as on another platform, until the test ends.
import { onTestFinished } from 'vitest';

export function replace(object: object, name: string, value: unknown) {
  const before = Object.getOwnPropertyDescriptor(object, name);
  Object.defineProperty(object, name, { value, configurable: true, writable: true });
  onTestFinished(() => {
    if (before) Object.defineProperty(object, name, before);
    else Reflect.deleteProperty(object, name);
  });
}

export const pretendPlatform = (platform: string) => replace(process, 'platform', platform);

export const systemError = (code: string) => Object.assign(new Error(code), { code });
