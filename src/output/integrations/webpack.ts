import type { WebpackPluginInstance } from 'webpack'
import { bundlerPlugin } from './bundler.js'
import type { Options } from './options.js'

/**
 * A webpack plugin that fails the build unless every rule holds.
 *
 * @example
 * // webpack.config.cjs
 * const { verieql } = require('verieql/webpack')
 *
 * module.exports = { entry: './src/main.js', plugins: [verieql()] }
 */
export const verieql: (options?: Options) => WebpackPluginInstance = bundlerPlugin.webpack

export default verieql
