// Finds each query's earlier version. The steps go from the surest evidence to the weakest, each on what is left.
import { basename } from 'node:path'
import type { StoredQuery } from '../read/queries.js'
import { fullestText, keyOfSql } from './sides.js'

export interface QueryMatch {
  readonly before: StoredQuery
  readonly after: StoredQuery
  /** Another query fitted about as well. */
  readonly ambiguous: boolean
  /** They are known to be built differently, though not all their forms could be. */
  readonly differs?: boolean
}

export interface Matching {
  readonly matches: readonly QueryMatch[]
  readonly added: readonly StoredQuery[]
  readonly removed: readonly StoredQuery[]
}

/** How alike two queries must be, from 0 to 1, by what else they have in common. */
const likenessNeeded = { function: 0.4, name: 0.4, file: 0.6, nothing: 0.85 }
/** Scores closer than this are a tie. */
const margin = 0.03

interface QueryTraits {
  readonly key: string
  readonly code: ReadonlySet<string>
  readonly sql?: ReadonlySet<string>
  readonly tables: ReadonlySet<string>
}

/** Words, and pairs of neighbouring words. */
function phrasesOf(text: string): Set<string> {
  const words = text.toLowerCase().match(/[\p{L}\d_$]+|[<>=!]+/gu) ?? []
  return new Set([...words, ...words.slice(1).map((word, index) => `${words[index] ?? ''} ${word}`)])
}

const knownTraits = new WeakMap<StoredQuery, QueryTraits>()

function traitsOf(query: StoredQuery): QueryTraits {
  const known = knownTraits.get(query)
  if (known) return known
  const sql = query.refusal ? undefined : fullestText(query.side)
  const tables = sql?.matchAll(/\b(?:from|join|into|update)\s+(?:\S+\.)?["`]?([\p{L}\d_]+)/giu) ?? []
  const traits = {
    key: query.refusal ? query.code.replace(/\s+/g, '') : keyOfSql(query.side),
    code: phrasesOf(query.code),
    sql: sql === undefined ? undefined : phrasesOf(sql),
    tables: new Set(Array.from(tables, ([, name = '']) => name)),
  }
  knownTraits.set(query, traits)
  return traits
}

function overlap(left: ReadonlySet<string>, right: ReadonlySet<string>): number {
  return (2 * [...left].filter((phrase) => right.has(phrase)).length) / (left.size + right.size || 1)
}

function isIdentical(before: StoredQuery, after: StoredQuery): boolean {
  return traitsOf(before).key === traitsOf(after).key
}

function likeness(before: StoredQuery, after: StoredQuery): number {
  if (before.kind !== after.kind && before.kind !== 'other' && after.kind !== 'other') return 0
  const [old, now] = [traitsOf(before), traitsOf(after)]
  const code = overlap(old.code, now.code)
  if (!old.sql || !now.sql) return code
  const sharesTable = old.tables.size + now.tables.size === 0 || overlap(old.tables, now.tables) > 0
  return (0.75 * overlap(old.sql, now.sql) + 0.25 * code) * (sharesTable ? 1 : 0.4)
}

function functionOf({ file, enclosing }: StoredQuery): string {
  return `${file}#${enclosing}`
}

/** The function's own name, without those of the classes and functions around it. */
export function ownName({ enclosing }: StoredQuery): string {
  return enclosing.slice(enclosing.lastIndexOf('.') + 1)
}

function sizesOf(queries: readonly StoredQuery[]): Map<string, number> {
  const sizes = new Map<string, number>()
  for (const query of queries) sizes.set(functionOf(query), (sizes.get(functionOf(query)) ?? 0) + 1)
  return sizes
}

class Matcher {
  readonly matches: QueryMatch[] = []
  readonly removed: Set<StoredQuery>
  readonly added: Set<StoredQuery>

  constructor(before: readonly StoredQuery[], after: readonly StoredQuery[]) {
    this.removed = new Set(before)
    this.added = new Set(after)
  }

  /** Pairs what is left and has the same `group`, the best score first. A score of 0 is no match. */
  step(group: (query: StoredQuery) => string, score: (before: StoredQuery, after: StoredQuery) => number): void {
    const groups = new Map<string, StoredQuery[]>()
    for (const query of this.added) groups.set(group(query), [...(groups.get(group(query)) ?? []), query])
    let open = [...this.removed]
      .flatMap((before) => (groups.get(group(before)) ?? []).map((after) => ({ before, after })))
      .map(({ before, after }) => ({ before, after, score: score(before, after) }))
      .filter((candidate) => candidate.score > 0)
      .sort((left, right) => right.score - left.score)
    for (let best = open.shift(); best; best = open.shift()) {
      const { before, after, score: top } = best
      const isRival = (other: Omit<QueryMatch, 'ambiguous'>): boolean =>
        other.before === before || other.after === after
      this.matches.push({
        before,
        after,
        ambiguous: open.some((other) => isRival(other) && other.score > top - margin),
      })
      this.removed.delete(before)
      this.added.delete(after)
      open = open.filter((other) => !isRival(other))
    }
  }
}

export function matchQueries(earlier: readonly StoredQuery[], later: readonly StoredQuery[]): Matching {
  const matcher = new Matcher(earlier, later)
  const [sizesBefore, sizesAfter] = [sizesOf(earlier), sizesOf(later)]
  const keepsPlace = (before: StoredQuery, after: StoredQuery): boolean =>
    before.place === after.place && sizesBefore.get(functionOf(before)) === sizesAfter.get(functionOf(after))
  const identical = (before: StoredQuery, after: StoredQuery): number =>
    isIdentical(before, after) ? likeness(before, after) + Number(keepsPlace(before, after)) : 0
  const alike = (needed: number) => (before: StoredQuery, after: StoredQuery) => {
    const score = isIdentical(before, after) ? 1 : likeness(before, after)
    const hints = [
      keepsPlace(before, after),
      before.enclosing === after.enclosing,
      basename(before.file) === basename(after.file),
    ]
    return score < needed ? 0 : score + 0.1 * hints.filter(Boolean).length
  }

  matcher.step(functionOf, identical)
  matcher.step(functionOf, alike(likenessNeeded.function))
  matcher.step(functionOf, (before, after) => Number(keepsPlace(before, after)))
  // The function has moved to another file or class, or has another name.
  matcher.step(ownName, identical)
  matcher.step(ownName, alike(likenessNeeded.name))
  matcher.step((query) => traitsOf(query).key, alike(1))
  const homes = new Map(matcher.matches.map(({ before, after }) => [before.file, after.file]))
  const files = new Set(later.map(({ file }) => file))
  matcher.step(({ file }) => (files.has(file) ? file : (homes.get(file) ?? file)), alike(likenessNeeded.file))
  matcher.step(({ kind }) => kind, alike(likenessNeeded.nothing))
  return { matches: matcher.matches, added: [...matcher.added], removed: [...matcher.removed] }
}
