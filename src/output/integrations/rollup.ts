import type { Plugin } from 'rollup'
import { bundlerPlugin } from './bundler.js'
import type { Options } from './options.js'

/** Fails the build unless every rule holds. */
export const verieql: (options?: Options) => Plugin = bundlerPlugin.rollup

export default verieql
