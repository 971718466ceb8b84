// Small operations on the SQL of one version of a query.
import type { Path, Side, SqlPart } from '../../../core/pair/pair.js'

/** Equal for two pieces of data that differ only in the order of their keys, or of the operands of `all` and `any`. */
export function canonical(data: unknown): string {
  if (Array.isArray(data)) return `[${data.map(canonical).join()}]`
  if (typeof data !== 'object' || data === null) return JSON.stringify(data)
  const isUnordered = 'kind' in data && (data.kind === 'all' || data.kind === 'any')
  const fields = Object.entries<unknown>({ ...data })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      const text = isUnordered && Array.isArray(value) ? value.map(canonical).sort().join() : canonical(value)
      return `${key}:${text}`
    })
  return `{${fields.sort().join()}}`
}

const knownKeys = new WeakMap<Path, string>()

export function keyOfPath(path: Path): string {
  const key = knownKeys.get(path) ?? canonical(path)
  knownKeys.set(path, key)
  return key
}

/** Equal exactly when the paths are the same, in any order. */
export function keyOfPaths(paths: readonly Path[]): string {
  return paths.map(keyOfPath).sort().join('\n')
}

export function runsSql({ outcome }: Path): boolean {
  return 'sql' in outcome
}

/** Equal when the same SQL is sent whenever any is. With a single path, the way to the query does not count. */
export function keyOfSql({ paths }: Side): string {
  const running = paths.filter(runsSql)
  return keyOfPaths(running.length === 1 ? running.map((path) => ({ ...path, when: { kind: 'undefined' } })) : running)
}

/** The longest SQL that it can send, with `?` for each unknown. */
export function fullestText({ paths }: Side): string {
  const write = (part: SqlPart): string => {
    if (typeof part === 'string') return part
    if (part.kind === 'guarded') return part.parts.map(write).join('')
    return part.kind === 'value' && part.value.kind === 'constant' ? String(part.value.value) : '?'
  }
  return paths
    .map(({ outcome }) => ('sql' in outcome ? outcome.sql.map(write).join('') : ''))
    .reduce((longest, text) => (text.length > longest.length ? text : longest), '')
}
