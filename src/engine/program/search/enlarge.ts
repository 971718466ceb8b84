// Makes large databases of a small one, on which two versions differ once a size that they name is made small.
import type { Schema } from '../../../sql/catalog.js'
import type { Database } from '../../replay/index.js'

const LARGEST_SIZE = 2000

/** For each table, the database with enough copies of its rows to reach the size, and to pass it. */
export function enlarged(schema: Schema, small: Database, size: number): Database[] {
  if (size > LARGEST_SIZE) return []
  return [...small].reverse().flatMap(([key, rows]) => {
    const table = schema.tables.get(key)
    const references = new Set(table?.foreignKeys.flatMap(({ columns }) => columns))
    const keyed = table?.uniques.flatMap(({ keys }) =>
      keys.flatMap((part) => ('column' in part && !references.has(part.column) ? [part.column] : [])),
    )
    // A copy leaves its keys open, and gets new ones when the database is completed.
    const copies = rows.map((row) => new Map([...row].filter(([name]) => !keyed?.includes(name))))
    const ofEach = (count: number): typeof copies => copies.flatMap((copy) => Array.from({ length: count }, () => copy))
    const inAll = (count: number): typeof copies =>
      Array.from({ length: Math.max(0, count - rows.length) }, (_, index) => copies[index % copies.length] ?? []).flat()
    return rows.length === 0
      ? []
      : [inAll(size + 1), inAll(size), ofEach(size)].map((added) => new Map(small).set(key, [...rows, ...added]))
  })
}
