import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

/** These run dist/, which is brought up to date first. */
const builtTests = ['test/output/{cli,integrations}/**/*.test.ts']

export default defineConfig({
  resolve: { alias: [{ find: /^verieql$/, replacement: fileURLToPath(new URL('src/index.ts', import.meta.url)) }] },
  test: {
    // Only a guard against hangs: the first use of PostgreSQL or Z3 takes many seconds on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: {
          name: 'source',
          include: ['test/**/*.test.ts'],
          exclude: builtTests,
          globalSetup: 'test/setup/mysql-notice.ts',
        },
      },
      { extends: true, test: { name: 'built', include: builtTests, globalSetup: 'test/setup/build.ts' } },
    ],
  },
})
