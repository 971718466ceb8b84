// Bundles src/ into dist/, because Node loads a few chunks several times as fast as hundreds of modules.
// `--quick` only refreshes the JavaScript: the type declarations take most of the time.
import { cpSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { build, type BuildOptions, type Plugin } from 'esbuild'
import fastGlob from 'fast-glob'

const quick = process.argv.includes('--quick')
const out = 'dist'
const hosts = ['vitest', 'eslint', 'vite', 'esbuild', 'rollup', 'webpack']
const publicEntries = ['src/index.ts', ...hosts.map((host) => `src/output/integrations/${host}.ts`)]
const programs = [
  'src/output/cli/verieql.ts',
  'src/commands/compare/verify-once.ts',
  ...fastGlob.sync('src/**/*worker.ts'),
]
const common: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
}

/** To import a CommonJS file, Node first lexes it for its exports: a quarter of the time that ts-morph takes to load. */
const requireTsMorph: Plugin = {
  name: 'require-ts-morph',
  setup(plugin) {
    plugin.onResolve({ filter: /^ts-morph$/ }, ({ path }) => ({ path, namespace: 'required' }))
    plugin.onLoad({ filter: /^ts-morph$/, namespace: 'required' }, () => ({
      contents: `import { createRequire } from 'node:module'
        export const { Project, ts } = createRequire(import.meta.url)('ts-morph')`,
    }))
  },
}

async function bundle(): Promise<void> {
  await build({
    ...common,
    entryPoints: [...publicEntries, ...programs].map((file) => ({ in: file, out: basename(file, '.ts') })),
    format: 'esm',
    splitting: true,
    outdir: out,
    plugins: [requireTsMorph],
  })
}

/** `require('verieql')` gets a copy of the small main entry, which imports the rest as ESM. */
async function bundleForCommonJs(): Promise<void> {
  await build({
    ...common,
    entryPoints: ['src/index.ts'],
    format: 'cjs',
    outfile: join(out, 'cjs/index.js'),
    plugins: [
      {
        name: 'share-the-esm-build',
        setup: (plugin) =>
          plugin.onResolve({ filter: /\/verify-once\.js$/ }, () => ({ path: '../verify-once.js', external: true })),
      },
    ],
  })
  writeFileSync(join(out, 'cjs/package.json'), '{ "type": "commonjs" }\n')
  // These need Node 20.19, which can require an ES module, as the current versions of their hosts do.
  for (const host of hosts) {
    const lines = [
      "Object.defineProperty(exports, '__esModule', { value: true })",
      `const entry = require('../${host}.js')`,
      'exports.default = entry.default',
      'for (const name of Object.keys(entry)) if (!(name in exports)) exports[name] = entry[name]\n',
    ]
    writeFileSync(join(out, `cjs/${host}.js`), lines.join('\n'))
  }
}

async function declareTypes(): Promise<void> {
  const { default: ts } = await import('typescript')
  const source = ts.readJsonConfigFile('tsconfig.json', (file) => ts.sys.readFile(file))
  const { options } = ts.parseJsonSourceFileConfigFileContent(source, ts.sys, process.cwd())
  const types = join(out, 'types')
  const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true }
  const program = ts.createProgram(publicEntries, { ...options, ...emitting, rootDir: 'src', outDir: types })

  // Only the declarations that the public entries reach are shipped.
  const reached = new Set(publicEntries)
  for (const file of reached) {
    const { emitSkipped } = program.emit(program.getSourceFile(file), (target, text) => {
      ts.sys.writeFile(target, text)
      for (const { fileName } of ts.preProcessFile(text).importedFiles) {
        if (fileName.startsWith('.')) reached.add(join(file, '..', fileName.replace(/\.js$/, '.ts')))
      }
    })
    if (emitSkipped) throw new Error(`cannot declare the types of ${file}; run npm run typecheck`)
  }
  // Under a CommonJS package.json the same text refers to Kysely's CommonJS types.
  cpSync(types, join(out, 'cjs'), { recursive: true })
}

if (!quick) rmSync(out, { recursive: true, force: true })
await Promise.all([bundle(), bundleForCommonJs()])
if (!quick) await declareTypes()
