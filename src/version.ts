import { createRequire } from 'node:module'

// This file is one folder below package.json both as a source and in the bundle.
export const { version } = createRequire(import.meta.url)('../package.json') as { version: string }
