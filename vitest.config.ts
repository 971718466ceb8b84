import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import fastGlob from 'fast-glob'
import { defineConfig } from 'vitest/config'

const root = fileURLToPath(new URL('.', import.meta.url))
const find = (pattern: string): string[] => fastGlob.sync(pattern, { cwd: root })

/** `npm run test:slow` runs these, and only these. */
const slow = 'test/**/*.slow.test.ts'
/** These run dist/, which is brought up to date first. */
const built = 'test/output/{cli,integrations}/**/*.test.ts'
/** A mock cannot replace a module that an earlier file has loaded, so each of these gets a process of its own. */
const mocking = find('test/**/*.test.ts').filter((file) => readFileSync(root + file, 'utf8').includes('vi.mock('))

export default defineConfig(({ mode }) => {
  const notice = 'test/setup/mysql-notice.ts'
  const build = 'test/setup/build.ts'
  const projects =
    mode === 'slow'
      ? [{ name: 'slow', include: [slow], globalSetup: [build, notice] }]
      : [
          // The files of one worker share their modules, and with them Z3, PGlite and ts-morph.
          {
            name: 'source',
            include: ['test/**/*.test.ts'],
            exclude: [slow, built, ...mocking],
            isolate: false,
            globalSetup: notice,
          },
          { name: 'mocking', include: mocking, exclude: [slow, built] },
          { name: 'built', include: [built], exclude: [slow], isolate: false, globalSetup: build },
        ]
  const shared = {
    resolve: { alias: [{ find: /^verieql$/, replacement: `${root}src/index.ts` }] },
  }
  // Only a guard against hangs: the first use of PostgreSQL or Z3 takes many seconds on a busy machine.
  const limits = { testTimeout: 120_000, hookTimeout: 120_000, unstubEnvs: true, unstubGlobals: true }
  return {
    test: {
      maxWorkers: '100%',
      coverage: { include: ['src/**/*.ts'], reporter: ['text-summary', 'json-summary', 'html'], reportOnFailure: true },
      projects: projects.map((project) => ({ ...shared, test: { ...limits, ...project } })),
    },
  }
})
