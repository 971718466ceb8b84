import * as smt from '../smt/index.js'
import { loadParser } from '../../sql/index.js'

let last: Promise<unknown> = Promise.resolve()

/** Terms and the solver belong to the whole thread, so calls take turns, and each starts from no terms. */
export function exclusively<T>(work: () => T | Promise<T>): Promise<T> {
  const result = last.then(async () => {
    await loadParser()
    smt.resetTerms()
    return work()
  })
  last = result.catch(() => undefined)
  return result
}
