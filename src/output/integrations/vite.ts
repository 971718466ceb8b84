import type { Plugin } from 'vite'
import { bundlerPlugin } from './bundler.js'
import type { Options } from './options.js'

/**
 * A Vite plugin that fails the build unless every rule holds. It leaves the development server alone.
 *
 * @example
 * // vite.config.ts
 * import verieql from 'verieql/vite'
 * import { defineConfig } from 'vite'
 *
 * export default defineConfig({ plugins: [verieql()] })
 */
export const verieql: (options?: Options) => Plugin = bundlerPlugin.vite

export default verieql
