// A pair is one statement in which some pieces have two versions, so that shrinking it shrinks both sides.
import type { Dialect } from '../../src/core/dialect.js'
import { formsFor } from '../differential/generate/forms.js'
import { qualified, Queries } from '../differential/generate/queries.js'
import type { Random } from '../differential/generate/random.js'
import { kindsOf, literal, VALUES, type Kind, type TestSchema } from '../differential/generate/test-schema.js'
import { inside, optional, print, sql, type Part, type Sql } from '../differential/generate/text.js'
import { generateWrite } from '../differential/generate/writes.js'
import { meetsEngineBug } from '../differential/engine-bugs.js'
import { EDITS, REWRITES } from './rewrites.js'

/** In a long statement, a change seldom reaches the result. */
const LONGEST = 260
const VERSIONS = /⟦([^¦]*)¦([^⟧]*)⟧/g

function versions(before: Part, after: Part): Sql {
  return sql`⟦${before}¦${after}⟧`
}

export function sidesOf(pair: Part): [before: string, after: string] {
  const text = print(pair)
  return [text.replace(VERSIONS, '$1'), text.replace(VERSIONS, '$2')]
}

export function isUsable(pair: Part, dialect: Dialect): boolean {
  const [before, after] = sidesOf(pair)
  return before !== after && ![before, after].some((text) => /[⟦¦⟧]/.test(text) || meetsEngineBug(text, dialect))
}

function replacing(tree: Part, node: Sql, replacement: Part): Part {
  if (tree === node) return replacement
  return typeof tree === 'string'
    ? tree
    : { ...tree, parts: tree.parts.map((part) => replacing(part, node, replacement)) }
}

/** The two sides of a rewrite, with each hole filled alike in both. */
function filled(rewrite: string, fill: (hole: string) => Part, random: Random): [Part, Part] {
  const known = new Map<string, Part>()
  const once = (hole: string): Part => {
    const part = known.get(hole) ?? (hole.includes('|') ? random.pick(hole.split('|')) : fill(hole))
    known.set(hole, part)
    return part
  }
  const side = (text = ''): Part => ({
    parts: text.split(/\{([^{}]+)\}/).map((piece, index) => (index % 2 === 0 ? piece : once(piece))),
  })
  const [before, after] = rewrite.split(' => ')
  return [side(before), side(after)]
}

function withRewrittenExpression(random: Random, tree: Sql, dialect: Dialect): Part | undefined {
  const nodes = inside(tree).filter(({ fields }) => fields?.length)
  if (nodes.length === 0) return undefined
  const node = random.pick(nodes)
  const fields = node.fields ?? []
  const kinds = kindsOf(dialect)
  const own = kinds.find((kind) => kind === node.sort) ?? 'int'
  const shared = random.pick(fields).kind
  const value = (kind: Kind): string => {
    const matching = fields.filter((field) => field.kind === kind)
    if (matching.length > 0 && random.chance(0.8)) return random.pick(matching).name
    const text = literal(kind, random.pick(VALUES[kind]), dialect)
    return text.startsWith('-') ? `(${text})` : text
  }
  const fill = (hole: string): Part => {
    if (hole === 'x') return /^[\w.]+$|^\(.*\)$/.test(print(node)) ? node : sql`(${node})`
    if (hole === 'j' || hole === 'arr') return random.pick(fields).name.replace(/\w+$/, hole)
    const name = hole.replace(/\d$/, '')
    return value(name === 'T' ? shared : (kinds.find((kind) => kind === name) ?? own))
  }
  const specific = formsFor(REWRITES[own], dialect)
  const choices = specific.length > 0 && random.chance(0.75) ? specific : formsFor(REWRITES.any, dialect)
  const [before, after] = filled(random.pick(choices), fill, random)
  return replacing(tree, node, { ...sql`(${versions(before, after)})`, sort: node.sort })
}

function withEditedWords(random: Random, tree: Sql, dialect: Dialect): Part | undefined {
  const places = formsFor(EDITS, dialect).flatMap((edit) => {
    const pattern = new RegExp(edit.split(' => ')[0] ?? '')
    return [tree, ...inside(tree)].flatMap((node) =>
      node.parts.flatMap((part, index) =>
        typeof part === 'string' && pattern.test(part) ? [{ edit, pattern, node, part, index }] : [],
      ),
    )
  })
  if (places.length === 0) return undefined
  const { edit, pattern, node, part, index } = random.pick(places)
  const [, after] = filled(edit.slice(edit.indexOf(' => ')), String, random)
  const edited = part.replace(pattern, (before) => print(versions(before, after)))
  return replacing(tree, node, { ...node, parts: node.parts.with(index, edited) })
}

function withPieceDropped(random: Random, tree: Sql): Part | undefined {
  const pieces = inside(tree).filter((node) => node.simpler?.[0] === '' && print(node) !== '')
  const piece = pieces.length > 0 ? random.pick(pieces) : undefined
  return piece && replacing(tree, piece, versions(piece, ''))
}

function withQueryWrapped(random: Random, tree: Sql): Part | undefined {
  const queries = inside(tree).filter(({ sort }) => sort === 'query')
  if (queries.length === 0) return undefined
  const query = random.pick(queries)
  const [opening, closing] = random.pick([
    ['SELECT * FROM (', ') AS z'],
    ['SELECT DISTINCT * FROM (', ') AS z'],
    ['WITH z AS (', ') SELECT * FROM z'],
    ['SELECT * FROM (', ') AS z WHERE c1 IS NOT NULL'],
    ['SELECT * FROM (', ') AS z WHERE c1 = c1 OR c1 IS NULL'],
  ] as const)
  return replacing(tree, query, sql`${versions('', opening)}${query}${versions('', closing)}`)
}

/** A query of one table, in which every expression reaches the result. */
function plainQuery(random: Random, testSchema: TestSchema): Part {
  const { expressions } = new Queries(random, testSchema)
  const table = random.pick(testSchema.tables)
  const scope = { fields: qualified('q', table.fields), outer: [], nesting: 0 }
  const value = expressions.of(expressions.kind(scope), scope, random.between(0, 1))
  const from = `FROM ${table.name} AS q`
  return random.pick([
    () => sql`SELECT q.id, ${value} AS c1 ${from}`,
    () => sql`SELECT q.id, ${expressions.of('bool', scope, 1)} AS c1 ${from}`,
    () => sql`SELECT q.id ${from} WHERE ${optional(random.pick(['', 'NOT ']))}${expressions.of('bool', scope, 1)}`,
    () => sql`SELECT COUNT(DISTINCT ${value}) AS c1 ${from}`,
    () => sql`SELECT q.id, ${value} AS c1 ${from} ORDER BY 2${expressions.direction()}, 1`,
  ])()
}

export function generatePair(random: Random, testSchema: TestSchema): Part {
  const { dialect } = testSchema
  for (;;) {
    const statement = random.weighted<() => Part>([
      [3, () => plainQuery(random, testSchema)],
      [7, () => new Queries(random, testSchema).statement()],
      [1.5, () => generateWrite(random, testSchema, random.pick(testSchema.tables))],
    ])()
    if (print(statement).length > LONGEST) continue
    const tree = sql`${statement}`
    const pair = random.weighted<() => Part | undefined>([
      [12, () => withRewrittenExpression(random, tree, dialect)],
      [4, () => withEditedWords(random, tree, dialect)],
      [1, () => withPieceDropped(random, tree)],
      [1.5, () => withQueryWrapped(random, tree)],
    ])()
    if (pair !== undefined && isUsable(pair, dialect)) return pair
  }
}
