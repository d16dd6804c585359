import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

const source = (path) => join(import.meta.dirname, 'src', path);

export default defineConfig({
  resolve: {
    alias: [
      { find: /^slipway$/, replacement: source('index.ts') },
      { find: /^slipway\/java$/, replacement: source('java/index.ts') },
      { find: /^slipway\/testing$/, replacement: source('testing.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    // Many tests start a JVM or Wine. The limit catches hangs; it measures nothing.
    testTimeout: 180_000,
    hookTimeout: 300_000,
    expect: { requireAssertions: true },
  },
});
