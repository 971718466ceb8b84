import type { Plugin } from 'esbuild'
import { bundlerPlugin } from './bundler.js'
import type { Options } from './options.js'

/**
 * An esbuild plugin that fails the build unless every rule holds.
 *
 * @example
 * import { build } from 'esbuild'
 * import verieql from 'verieql/esbuild'
 *
 * await build({ entryPoints: ['src/main.ts'], bundle: true, outdir: 'dist', plugins: [verieql({ bound: 2 })] })
 */
export const verieql: (options?: Options) => Plugin = bundlerPlugin.esbuild

export default verieql
