import type { Plugin } from 'rollup'
import { bundlerPlugin } from './bundler.js'
import type { Options } from './options.js'

/**
 * A Rollup plugin that fails the build unless every rule holds.
 *
 * @example
 * // rollup.config.mjs
 * import verieql from 'verieql/rollup'
 *
 * export default { input: 'src/main.js', output: { dir: 'dist' }, plugins: [verieql()] }
 */
export const verieql: (options?: Options) => Plugin = bundlerPlugin.rollup

export default verieql
