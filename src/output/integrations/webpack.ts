import type { WebpackPluginInstance } from 'webpack'
import { bundlerPlugin } from './bundler.js'
import type { Options } from './options.js'

/** Fails the build unless every rule holds. */
export const verieql: (options?: Options) => WebpackPluginInstance = bundlerPlugin.webpack

export default verieql
