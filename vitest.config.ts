import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import fastGlob from 'fast-glob'
import { defineConfig } from 'vitest/config'

const root = fileURLToPath(new URL('.', import.meta.url))

/** `npm run test:slow` runs these, and only these. */
const slow = 'test/**/*.slow.test.ts'
/** These may run dist/, which is brought up to date first. */
const built = 'test/{output/cli/*,released/exports}.test.ts'
/** A mock cannot replace a module that an earlier file has loaded, so each of these gets a process of its own. */
const mocking = fastGlob
  .sync('test/**/*.test.ts', { cwd: root })
  .filter((file) => readFileSync(root + file, 'utf8').includes('vi.mock('))

const notice = 'test/setup/mysql-notice.ts'
const build = 'test/setup/build.ts'

// Without isolation the files of one worker share their modules, and with them Z3, PGlite and ts-morph.
const quickProjects = [
  {
    name: 'source',
    include: ['test/**/*.test.ts'],
    exclude: [slow, built, ...mocking],
    isolate: false,
    globalSetup: notice,
  },
  { name: 'built', include: [built], exclude: [slow], isolate: false, globalSetup: build },
  { name: 'mocking', include: mocking, exclude: [slow, built] },
]
const slowProjects = [{ name: 'slow', include: [slow], globalSetup: [build, notice] }]

export default defineConfig(({ mode }) => ({
  test: {
    maxWorkers: '100%',
    coverage: { include: ['src/**/*.ts'], reporter: ['text-summary', 'json-summary', 'html'], reportOnFailure: true },
    projects: (mode === 'slow' ? slowProjects : quickProjects).map((project) => ({
      resolve: { alias: [{ find: /^verieql$/, replacement: `${root}src/index.ts` }] },
      // The limits only guard against hangs: the first use of PostgreSQL or Z3 takes many seconds on a busy machine.
      test: { testTimeout: 120_000, hookTimeout: 120_000, unstubEnvs: true, unstubGlobals: true, ...project },
    })),
  },
}))
