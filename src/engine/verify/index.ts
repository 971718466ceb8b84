import { closeEngines } from '../replay/index.js'
import { closeSolver } from '../smt/index.js'
import { forgetEngines } from './engine-access.js'

export { translateSide, type SideTranslation } from './translate-side.js'
export { verifyPair } from './verify-pair.js'

/** Frees Z3's threads and the engines, so that the process can exit. */
export async function closeVerifier(): Promise<void> {
  forgetEngines()
  await Promise.all([closeSolver(), closeEngines()])
}
