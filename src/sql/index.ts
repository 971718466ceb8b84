export type { LowerOptions, Placeholder } from './placeholder.js'
