// yazl is CommonJS. Once a user bundles it into an ES module, its `require('fs')` finds only a global `require`, and there is none.
// So this module lends one, and whoever imports it just before yazl takes it back. Modules run in one synchronous go, so nothing else sees it.

const isLent = !('require' in globalThis);
if (isLent) Object.assign(globalThis, { require: (name: string) => process.getBuiltinModule(name) });

export function takeBackRequire(): void {
  if (isLent) Reflect.deleteProperty(globalThis, 'require');
}
