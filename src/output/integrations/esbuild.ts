import type { Plugin } from 'esbuild'
import { bundlerPlugin } from './bundler.js'
import type { Options } from './options.js'

/** Fails the build unless every rule holds. */
export const verieql: (options?: Options) => Plugin = bundlerPlugin.esbuild

export default verieql
