// Ten optional selections make a thousand forms. If two versions differ only in what they select, one pair can stand
// for all the forms that differ in the same way.
import type { HostValue, Path, SqlPart } from '../../../core/pair/pair.js'
import { canonical } from './sides.js'

export interface PathPair {
  readonly old: Path
  readonly now: Path
}

/** If the pair is equivalent, so are all of `members`. If it is not, that says nothing of them. */
interface StandIn extends PathPair {
  readonly members: readonly PathPair[]
}

/** A SELECT as text, in which each part that is not text is written as its number between two marks. */
interface SelectText {
  readonly items: readonly string[]
  readonly rest: string
}

const MARK = '\0'
const quoted = /'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`/g
const outputName = /(?:^|\.| as )(["`][^"`]+["`])$/
/** Comments and other ways to quote, which could hide a comma or a parenthesis. */
const unclear = /--|\/\*|[$#;]/
/** These make a row depend on all that is selected, or on the place of a column. */
const seesAllColumns = /^select (?:distinct|all)\b|\b(?:union|intersect|except|group|having)\b|(?:\bby|,)[\s(]*[\d\0]/i

/** The text with all that is inside quotes and subqueries blanked out. Undefined if it cannot be scanned safely. */
function outermost(text: string): string | undefined {
  const bare = text.replace(quoted, (inner) => '_'.repeat(inner.length))
  if (text.includes('\\') || unclear.test(bare)) return undefined
  let depth = 0
  return bare.replace(/\((?:select\b)?|\)|[^()]+/g, (piece) => {
    if (piece === '(select' || (depth > 0 && piece === '(')) depth++
    if (depth === 0) return piece
    if (piece === ')') depth--
    return '_'.repeat(piece.length)
  })
}

function nameOf(item: string): string | undefined {
  return outputName.exec(item)?.[1]?.toLowerCase()
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\d_]+/gu) ?? []
}

class Selects {
  readonly #parts: SqlPart[] = []
  readonly #numbers = new Map<string, number>()

  /** Only a SELECT each of whose items gives one value for each row, under a name of its own. */
  read({ outcome }: Path): SelectText | undefined {
    if (!('sql' in outcome)) return undefined
    const text = outcome.sql.map((part) => (typeof part === 'string' ? part : this.#marked(part))).join('')
    const outer = outermost(text) ?? ''
    const end = outer.indexOf(' from ')
    const list = outer.slice(0, end)
    if (!outer.startsWith('select ') || end < 0 || seesAllColumns.test(`${list.slice(0, 20)} ${outer.slice(end)}`))
      return undefined
    // A function may be an aggregate, or return many rows.
    if (/[(*[]|\bdistinct\b/i.test(list)) return undefined
    let start = 'select '.length
    const items = list
      .slice(start)
      .split(',')
      .map(({ length }) => text.slice(start, (start += length + 1) - 1).trim())
    const names = new Set(items.flatMap((item) => nameOf(item) ?? []))
    return names.size === items.length ? { items, rest: text.slice(end) } : undefined
  }

  write(items: readonly string[], rest: string): Path['outcome'] {
    const pieces = `select ${items.join(', ')}${rest}`.split(MARK)
    return { sql: pieces.map((piece, index) => (index % 2 === 0 ? piece : (this.#parts[Number(piece)] ?? piece))) }
  }

  #marked(part: SqlPart): string {
    const key = canonical(part)
    if (!this.#numbers.has(key)) this.#numbers.set(key, this.#parts.push(part) - 1)
    return `${MARK}${this.#numbers.get(key)}${MARK}`
  }
}

function conjunctsOf(condition: HostValue): HostValue[] {
  return condition.kind === 'all' ? condition.operands.flatMap(conjunctsOf) : [condition]
}

/** Holds whenever any of the conditions does. */
function commonCondition(conditions: readonly HostValue[]): HostValue {
  const [first = [], ...others] = conditions.map(conjunctsOf)
  const keys = others.map((conjuncts) => new Set(conjuncts.map(canonical)))
  const operands = first.filter((conjunct) => keys.every((own) => own.has(canonical(conjunct))))
  return operands.length > 0 ? { kind: 'all', operands } : { kind: 'constant', value: true }
}

interface StandInGroup {
  readonly members: PathPair[]
  readonly first: PathPair
  readonly rest: string
  readonly before: readonly string[]
  readonly after: readonly string[]
}

/**
 * Groups path pairs that differ in the same selected items, and gives each group one small pair to verify. Shared
 * items are left out, as both versions read the same rows. The changed ones must agree row by row, and not only as a
 * bag, so both sides also select the earlier item under another name.
 */
export function standInsFor(twins: readonly PathPair[]): StandIn[] {
  const selects = new Selects()
  const groups = new Map<string, StandInGroup>()
  for (const pair of twins) {
    const [old, now] = [selects.read(pair.old), selects.read(pair.now)]
    if (!old || old.rest !== now?.rest) continue
    const { rest } = old
    const words = new Set(wordsOf(rest))
    // ORDER BY may refer to an item by its name.
    const isNamedInRest = (item: string): boolean => wordsOf(nameOf(item) ?? '').every((word) => words.has(word))
    const gone = old.items.filter((item) => !now.items.includes(item))
    const fresh = now.items.filter((item) => !old.items.includes(item))
    const isAlias = (item: string): boolean => item.includes(' as ')
    if ([...gone, ...fresh].some((item) => isAlias(item) && isNamedInRest(item))) continue
    const kept = old.items.filter((item) => now.items.includes(item) && isNamedInRest(item))
    const pins = gone.map((item, index) => `${item.replace(/ as ["`][^"`]+["`]$/, '')} as verieql_earlier_${index}`)
    const shared = [...kept, ...pins, '1 as verieql_row']
    const [before, after] = [gone.concat(shared), fresh.concat(shared)]
    const rows = [pair.old, pair.now].map(({ firstRowOnly, requiresRow }) => [firstRowOnly, requiresRow])
    const key = JSON.stringify([before, after, rest, rows])
    const group = groups.get(key) ?? { members: [], first: pair, rest, before, after }
    groups.set(key, group)
    group.members.push(pair)
  }
  return [...groups.values()]
    .filter(({ members }) => members.length > 1)
    .map(({ members, first, rest, before, after }) => {
      const when = commonCondition(members.map(({ old }) => old.when))
      return {
        members,
        old: { ...first.old, when, outcome: selects.write(before, rest) },
        now: { ...first.now, when, outcome: selects.write(after, rest) },
      }
    })
}
