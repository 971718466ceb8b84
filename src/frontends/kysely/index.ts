// Kysely queries in TypeScript and JavaScript.
import type { KyselyPlugin } from 'kysely'
import type { ExtractorOptions } from '../extractor.js'
import type { FrontEnd } from '../front-end.js'
import { mayHoldQuery, mayHoldRule, QUERY_STARTS } from './methods.js'

export interface KyselyOptions extends ExtractorOptions {
  readonly plugins?: readonly KyselyPlugin[]
}

export const KYSELY: FrontEnd = {
  readsFile: (path) => /\.[cm]?[jt]sx?$/.test(path) && !/\.d\.[cm]?ts$/.test(path),
  mayHoldQuery,
  mayHoldRule,
  calls: {
    startsQuery: (method) => QUERY_STARTS.has(method),
    endsQuery: (method) => /^(?:execute|stream|compile)/.test(method),
  },
  open: async (options: KyselyOptions) => (await import('./extractor.js')).createExtractor(options),
}
