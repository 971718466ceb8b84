// The front ends that there are.
import type { FrontEnd } from './front-end.js'
import { KYSELY, type KyselyOptions } from './kysely/index.js'

const FRONT_ENDS: readonly FrontEnd[] = [KYSELY]

export const DB_CLASSES: readonly string[] = FRONT_ENDS.flatMap(({ dbClass }) => dbClass ?? [])

/** The options of all the front ends together. Each takes those that it knows. */
export type FrontEndOptions = KyselyOptions

export function frontEndFor(path: string): FrontEnd | undefined {
  return FRONT_ENDS.find((frontEnd) => frontEnd.readsFile(path))
}
