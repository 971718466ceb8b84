import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { rules } from '../cli/verieql.js'
import { writeFiles } from '../../setup/scratch.js'
import { installed, right, shell, wrong, wrongLine } from './support.js'

const esbuild = (options = '') => `
  import { build } from 'esbuild'
  import verieql from 'verieql/esbuild'
  await build({ entryPoints: ['main.js'], outdir: 'out', plugins: [verieql(${options})] }).catch(() => (process.exitCode = 1))`

const builds = {
  'vite build': {
    'vite.config.js': `
      import verieql from 'verieql/vite'
      export default { plugins: [verieql()], build: { outDir: 'out', ssr: 'main.js' } }`,
  },
  'node esbuild.js': { 'esbuild.js': esbuild() },
  'rollup -c': {
    'rollup.config.js': `
      import { verieql } from 'verieql/rollup'
      export default { input: 'main.js', output: { dir: 'out' }, plugins: [verieql()] }`,
  },
  'node webpack.cjs': {
    'webpack.cjs': `
      const { verieql } = require('verieql/webpack')
      const config = { mode: 'production', entry: './main.js', output: { path: __dirname + '/out' }, plugins: [verieql()] }
      require('webpack')(config, (error, stats) => {
        console.log(error ?? stats.toString())
        process.exitCode = error ? 9 : Number(stats.hasErrors())
      })`,
  },
}

it.each(Object.entries(builds))('%s fails on a wrong rule, and passes on a right one', async (command, files) => {
  const folder = installed({ ...files, 'main.js': 'console.log(1)', 'rules.ts': wrong })
  const failed = await shell(folder, command)
  expect(failed.output).toContain(`seniors  rules.ts:${wrongLine}`)
  expect(failed.output).toContain('Confirmed on SQLite')
  expect(failed.status).toBe(1)
  expect(existsSync(join(folder, 'out/main.js'))).toBe(false)

  writeFiles(folder, { 'rules.ts': right })
  expect(await shell(folder, command)).toMatchObject({ status: 0 })
  expect(existsSync(join(folder, 'out/main.js'))).toBe(true)
})

it.each([
  ['', 'no rule found'],
  ['{ bond: 2 }', 'Did you mean "bound"?'],
  ["{ config: 'elsewhere' }", 'elsewhere: no such config file'],
])('fails a build that can check nothing: verieql(%s)', async (options, message) => {
  const folder = installed({ 'esbuild.js': esbuild(options), 'main.js': '', 'rules.ts': rules() })
  const { status, output } = await shell(folder, 'node esbuild.js')
  expect(output).toContain(message)
  expect(status).toBe(1)
})

it('rebuilds in watch mode when a rule outside the bundle is corrected', async () => {
  const watch = `
    import { copyFileSync } from 'node:fs'
    import { watch } from 'rollup'
    import verieql from 'verieql/rollup'
    const watcher = watch({ input: 'main.js', output: { dir: 'out' }, plugins: [verieql()] })
    let correcting
    watcher.on('event', ({ code }) => {
      console.log(code)
      if (code === 'ERROR') correcting ??= setInterval(() => copyFileSync('right.txt', 'rules.ts'), 500)
      if (code === 'START') clearInterval(correcting)
      if (code === 'BUNDLE_END') void watcher.close()
    })`
  const folder = installed({ 'watch.js': watch, 'main.js': 'console.log(1)', 'rules.ts': wrong, 'right.txt': right })
  expect((await shell(folder, 'node watch.js')).output).toMatch(/ERROR[^]*BUNDLE_END/)
})
