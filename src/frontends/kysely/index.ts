// Kysely queries in TypeScript and JavaScript.
import type { KyselyPlugin } from 'kysely'
import { mayChangeImports } from '../../host/project/writers.js'
import type { ExtractorOptions } from '../extractor.js'
import type { FrontEnd } from '../front-end.js'
import { mayHoldQuery, mayHoldRule } from './methods.js'

export interface KyselyOptions extends ExtractorOptions {
  readonly plugins?: readonly KyselyPlugin[]
}

export const KYSELY: FrontEnd = {
  readsFile: (path) => /\.[cm]?[jt]sx?$/.test(path) && !/\.d\.[cm]?ts$/.test(path),
  mayHoldQuery,
  mayHoldRule,
  mayChangeImports,
  dbClass: 'kysely.Kysely',
  plugins: {
    methods: ['transformQuery', 'transformResult'],
    option: 'plugins',
    mayInstall: (text) => /\bfrom\s*['"]kysely['"]/.test(text),
  },
  open: async (options: KyselyOptions) => (await import('./extractor.js')).createExtractor(options),
}
