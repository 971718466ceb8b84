// Equality of two pieces of algebra up to the names and numbers of their columns.

function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null
}

/**
 * Whether the two are the same tree. They must also share subtrees in the same way, since a relation that is used twice
 * breaks its ties only once.
 */
export function alike<T>(first: T, second: T): boolean {
  const partners = new Map<unknown, unknown>()
  const ids = [new Map<unknown, unknown>(), new Map<unknown, unknown>()] as const
  const compared = new Map<unknown, Set<unknown>>()

  const sameId = (a: unknown, b: unknown): boolean => {
    if (!ids[0].has(a) && !ids[1].has(b)) {
      ids[0].set(a, b)
      ids[1].set(b, a)
    }
    return ids[0].get(a) === b
  }

  const compare = (a: unknown, b: unknown): boolean => {
    if (!isRecord(a) || !isRecord(b)) return a === b
    if (compared.get(a)?.has(b)) return true
    compared.set(a, (compared.get(a) ?? new Set()).add(b))
    if ('input' in a || a.kind === 'recursive') {
      if ((partners.get(a) ?? b) !== b) return false
      partners.set(a, b)
    }
    const isColumn = 'id' in a && 'name' in a
    return Object.keys({ ...a, ...b }).every((key) => {
      if (key === 'id') return sameId(a.id, b.id)
      if (key === 'traits') return true
      if (key === 'table') return a.table === b.table
      return (isColumn && key === 'name') || compare(a[key], b[key])
    })
  }
  return compare(first, second)
}
