import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  resolve: { alias: [{ find: /^verieql$/, replacement: fileURLToPath(new URL('src/index.ts', import.meta.url)) }] },
  test: {
    include: ['test/**/*.test.ts'],
    // Only a guard against hangs: the first use of PostgreSQL or Z3 takes many seconds on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
})
