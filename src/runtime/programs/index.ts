// Joins the engine's comparison of whole functions to the query builder that they call.
import type { ProgramPair, ProgramVerdict } from '../../core/program/program.js'
import { comparePrograms } from '../../engine/program/index.js'
import type { VerifyOptions } from '../../engine/verify/options.js'
import { kyselyLibrary } from './kysely/library.js'

export function verifyPrograms(pair: ProgramPair, options: VerifyOptions): Promise<ProgramVerdict> {
  return comparePrograms(pair, kyselyLibrary, options)
}
