// Executes a config file. This is the only code of the user's that ever runs, with the modules that it imports.
import { createRequire, isBuiltin } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createJiti, type Jiti } from 'jiti'
import { defineRule } from '../../core/api/define-rule.js'
import { invalid, Problem } from '../../core/problem.js'
import { defineConfig } from './define-config.js'
import { readText } from '../../core/read-text.js'
import { type Settings, settingsOf } from './settings.js'
import { isRecord } from './values.js'

export interface LoadedConfig {
  readonly settings: Settings
  /** The config and every file that it imports. For a package, its entry point. */
  readonly files: readonly string[]
  /** Whether the text of those files alone decides the settings: they read no environment, clock or other file. */
  readonly selfContained: boolean
  /** The values of the environment variables that those files name. */
  readonly environment: readonly (string | undefined)[]
}

const importPattern = /(?:\bfrom|\bimport|\b(?:import|require)\s*\()\s*['"]([^'"\n]+)['"]/g
const typeImportPattern = /^\s*(?:import|export)\s+type\b[^'"=]*\bfrom\s*['"][^'"\n]+['"]/gm
const outsideWorld =
  /\b(?:process|globalThis|global|Date|random|fetch|eval|import\.meta\.env)\b|\b(?:import|require)\s*\(\s*[^'"\s]/
const harmlessModule = /^(?:verieql|kysely|(?:node:)?(?:path|url))(?:\/|$)/

function importsOf(text: string): string[] {
  const matches = text.replace(typeImportPattern, '').matchAll(importPattern)
  return Array.from(matches, ([, specifier = '']) => specifier).filter((specifier) => !harmlessModule.test(specifier))
}

function traceImports(jiti: Jiti, file: string): Omit<LoadedConfig, 'settings'> & { holdsPassword: boolean } {
  const files = new Set([file])
  const variables = new Set<string>()
  let selfContained = true
  let holdsPassword = false
  for (const importer of files) {
    if (/[\\/]node_modules[\\/]/.test(importer) && importer !== file) continue
    const text = readText(importer)
    if (outsideWorld.test(text)) selfContained = false
    if (/:\/\/\S*@/.test(text)) holdsPassword = true
    for (const [, name = ''] of text.matchAll(/\benv\W{1,3}(\w+)/g)) variables.add(name)
    for (const specifier of importsOf(text)) {
      const url = isBuiltin(specifier) ? undefined : jiti.esmResolve(specifier, { parentURL: importer, try: true })
      if (url?.startsWith('file:')) files.add(fileURLToPath(url))
      if (!specifier.startsWith('.')) selfContained = false
    }
  }
  return {
    files: [...files],
    selfContained,
    holdsPassword,
    environment: [...variables].map((name) => process.env[name]),
  }
}

/** A project that has not installed Kysely, as when verieql runs through npx, gets the one beside this package. */
function kyselyFallback(file: string): Record<string, string> {
  try {
    createRequire(file).resolve('kysely')
    return {}
  } catch {
    return { kysely: createRequire(import.meta.url).resolve('kysely') }
  }
}

/** A tsconfig.json that extends a package which is not installed must not stop a config that needs none of its paths. */
function hasReadableTsconfig(file: string): boolean {
  try {
    createJiti(file, { fsCache: false, tsconfigPaths: true })
    return true
  } catch {
    return false
  }
}

/**
 * Runs the action with stdout sent to stderr, so that what a config prints, as dotenv does, stays out of a JSON report.
 */
async function printingToStderr<T>(action: () => Promise<T>): Promise<T> {
  const write = process.stdout.write.bind(process.stdout)
  process.stdout.write = process.stderr.write.bind(process.stderr)
  try {
    return await action()
  } finally {
    process.stdout.write = write
  }
}

function failure(error: unknown, file: string): Problem {
  if (error instanceof Problem) return invalid(error.message, error.place ?? { file })
  const { message, stack = '' } = error instanceof Error ? error : { message: String(error) }
  const [, line] = /^:(\d+)/.exec(`${message}\n${stack}`.split(file).find((rest) => /^:\d/.test(rest)) ?? '') ?? []
  const cause = (message.split('\n')[0] ?? '').trim()
  return invalid(`the config could not be run: ${cause}`, { file, line: line === undefined ? undefined : Number(line) })
}

/**
 * Runs and validates a config file. Its compiled text is kept in `cacheDirectory`, to avoid loading the compiler.
 * Throws a Problem.
 */
export async function loadConfig(file: string, cacheDirectory?: string): Promise<LoadedConfig> {
  try {
    const text = readText(file)
    const options = { moduleCache: false, tsconfigPaths: importsOf(text).length > 0 && hasReadableTsconfig(file) }
    const { holdsPassword, ...trace } = traceImports(createJiti(file, { ...options, fsCache: false }), file)
    const jiti = createJiti(file, {
      ...options,
      fsCache: cacheDirectory !== undefined && !holdsPassword && join(cacheDirectory, 'config'),
      alias: kyselyFallback(file),
      virtualModules: { verieql: { defineConfig, defineRule } },
    })
    const config = await printingToStderr(async () => {
      const module = await jiti.evalModule(text, { filename: file, async: true, forceTranspile: true })
      if (!/\bdefault\b|\bmodule\.exports\b|\bexport\s*=/.test(text)) throw invalid('the config has no default export')
      return isRecord(module) && 'default' in module ? await module.default : module
    })
    return { settings: settingsOf(config), ...trace }
  } catch (error) {
    throw failure(error, file)
  }
}
