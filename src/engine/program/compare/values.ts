// The condition under which two values differ for the code that gets them.
import { isNumberType, type SqlType, TEXT } from '../../../core/algebra/type.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { documentOf } from '../database/documents.js'
import { DATABASE_ERROR, WRITE_RESULT } from '../database/session.js'
import type { CallState } from '../run/call-state.js'
import { entriesOf, givenKeys, lineage } from '../run/objects.js'
import { asScalar, DOCUMENT, sameContents, scalar } from '../values/scalars.js'
import { type Entry, is, isPrimitive, type ObjectValue, type Scalar, Stuck, type Value } from '../values/value.js'

const DEEPEST_VALUE = 30
const ENTRY_ORDER = 'the caller does not rely on the order of the entries of a Map or a Set'

function typeName({ js, type }: Scalar, other: Scalar): string {
  const placesOf = (own: SqlType): number | undefined =>
    own.kind === 'integer' ? 0 : own.kind === 'decimal' ? own.scale : undefined
  const hasPlaces =
    js === 'string' && other.js === 'string' && placesOf(type) !== undefined && placesOf(other.type) !== undefined
  return js === 'date' ? 'a Date' : `a ${js}${hasPlaces ? ` with ${placesOf(type)} decimal places` : ''}`
}

export class ValueComparison {
  /** The columns that only one version returns. */
  readonly added = new Set<string>()
  readonly removed = new Set<string>()
  /** Where the result of a write is handed on as it is: the conditions that its count differs. */
  readonly counts: Term[] = []

  /** Where a column keeps its value and has another type in JavaScript: both types, and the condition for it. */
  readonly typeChanges: [string, Term][] = []

  /** With `isLenient`, a row may gain or lose columns, and the count in the result of a write is listed apart. */
  constructor(
    private readonly before: CallState,
    private readonly after: CallState,
    private readonly isLenient: boolean = false,
    /** Set for what the caller gets, where a change of type alone is listed apart. */
    private readonly isResult: boolean = false,
  ) {}

  listsDiffer(left: readonly Value[], right: readonly Value[], depth: number = 0): Term {
    return left.length === right.length
      ? smt.any(left.map((item, index) => this.differ(item, right[index], depth + 1)))
      : smt.TRUE
  }

  differ(left: Value, right: Value, depth: number = 0): Term {
    if (depth > DEEPEST_VALUE) throw new Stuck('returns a value that holds itself')
    const isSingle = (value: Value): boolean => isPrimitive(value) || value.kind === 'scalar'
    if (isSingle(left) && isSingle(right)) return this.singlesDiffer(left, right)
    if (asScalar(left)?.js === 'data')
      return smt.not(sameContents(left, scalar('data', documentOf(this.after, right), DOCUMENT)))
    if (asScalar(right)?.js === 'data')
      return smt.not(sameContents(scalar('data', documentOf(this.before, left), DOCUMENT), right))
    if (is(left, 'object') && is(right, 'object')) return this.objectsDiffer(left, right, depth)
    if (isPrimitive(left) || isPrimitive(right) || left.kind !== right.kind) return this.unlessUntyped(left, right)
    if (is(left, 'array') && is(right, 'array')) return this.listsDiffer(left.items, right.items, depth)
    if (is(left, 'promise') && is(right, 'promise'))
      return left.isRejected === right.isRejected ? this.differ(left.value, right.value, depth + 1) : smt.TRUE
    if ('entries' in left && 'entries' in right) {
      if (left.entries.length > 1) this.before.path.assumes.add(ENTRY_ORDER)
      return this.entriesDiffer(left.entries, right.entries, depth)
    }
    const textOf = (value: Value): string | undefined =>
      is(value, 'closure')
        ? JSON.stringify(value.code, (key, part: unknown) => (key === 'slot' ? 0 : part))
        : is(value, 'class')
          ? value.code.name
          : is(value, 'builtIn')
            ? value.name
            : is(value, 'regExp')
              ? String(value.regExp)
              : undefined
    if (textOf(left) === undefined || textOf(left) !== textOf(right) || (depth <= 1 && left.kind === 'closure'))
      throw new Stuck(`hands on a ${left.kind === 'builder' ? 'query' : 'function'}, which cannot be compared`)
    return smt.FALSE
  }

  private singlesDiffer(left: Value, right: Value): Term {
    const [old, now] = [asScalar(left), asScalar(right)]
    const isAlike =
      old &&
      now &&
      ((isNumberType(old.type) && isNumberType(now.type)) ||
        (old.type.kind === 'timestamp' && now.type.kind === 'timestamp'))
    if (!isAlike || !this.isResult || !(old.isColumn || now.isColumn) || old.isIso || now.isIso)
      return smt.not(sameContents(left, right))
    const [was, became] = [typeName(old, now), typeName(now, old)]
    if (was !== became)
      this.typeChanges.push([`${became} where it returned ${was}`, smt.not(smt.or(now.isNull, now.isUndefined))])
    return smt.not(sameContents(old, { ...now, js: old.js }))
  }

  /** A value of which nothing is known may be equal to anything, or not. */
  private unlessUntyped(left: Value, right: Value): Term {
    const name = [left, right]
      .map((value) => (is(value, 'object') && value.given?.shape.type === 'unknown' ? value.given.name : undefined))
      .find(Boolean)
    return name === undefined ? smt.TRUE : this.dependsOn(name)
  }

  /** A condition that is true for some values of the given one, and that shows the difference to depend on it. */
  private dependsOn(name: string): Term {
    return smt.not(smt.equal(this.before.path.universe.variable(name, TEXT), smt.EMPTY_TEXT))
  }

  private objectsDiffer(left: ObjectValue, right: ObjectValue, depth: number): Term {
    const classOf = (object: ObjectValue): string =>
      `${lineage(object.class)[0]?.code.name ?? ''} ${object.base?.name ?? ''}`
    const isOpen = (object: ObjectValue): boolean => object.given !== undefined && !object.base && !givenKeys(object)
    const isSame = left.given !== undefined && left.given.name === right.given?.name && !left.base
    if (isSame) {
      const keys = new Set([...left.entries, ...right.entries].map(({ key }) => key))
      const changed = left.class ? [] : [...keys]
      return smt.any(
        changed.map((key) => this.differ(this.before.get(left, key), this.after.get(right, key), depth + 1)),
      )
    }
    const open = [left, right].flatMap((object) => (isOpen(object) && object.given ? [object.given.name] : []))
    if (open.length > 0) return smt.all(open.map((name) => this.dependsOn(name)))
    if (classOf(left) !== classOf(right)) return smt.TRUE
    if (left.base?.name === DATABASE_ERROR) return smt.FALSE
    const fields = this.entriesDiffer(
      entriesOf(this.before, left, false),
      entriesOf(this.after, right, false),
      depth,
      true,
    )
    if (left.base?.name !== WRITE_RESULT || !this.isLenient)
      return smt.or(fields, this.listsDiffer(left.base?.args ?? [], right.base?.args ?? [], depth))
    this.counts.push(fields)
    return smt.FALSE
  }

  /** The keys of each side differ from each other. In an object, a field that is undefined is as good as none. */
  private entriesDiffer(
    left: readonly Entry[],
    right: readonly Entry[],
    depth: number,
    isObject: boolean = false,
  ): Term {
    const sameKey = (a: Entry, b: Entry): Term =>
      typeof a.key === 'string' && typeof b.key === 'string'
        ? smt.constant(a.key === b.key)
        : smt.not(this.differ(a.key, b.key, depth + 1))
    const matches = left.map((a) => right.map((b) => sameKey(a, b)))
    const unmatched = (entry: Entry, found: Term, changes: Set<string>): Term => {
      const { key, value, origin } = entry
      const isColumn =
        origin === 'row' || (changes === this.added && origin === 'literal' && asScalar(value)?.isColumn === true)
      if (found === smt.FALSE && this.isLenient && isColumn && typeof key === 'string') {
        changes.add(key)
        return smt.FALSE
      }
      return smt.and(smt.not(found), isObject ? this.differ(value, undefined, depth + 1) : smt.TRUE)
    }
    return smt.any([
      ...left.map((a, row) => unmatched(a, smt.any(matches[row] ?? []), this.removed)),
      ...right.map((b, column) => unmatched(b, smt.any(matches.flatMap((row) => row[column] ?? [])), this.added)),
      ...left.flatMap((a, row) =>
        right.map((b, column) => {
          const same = matches[row]?.[column] ?? smt.FALSE
          return same === smt.FALSE ? same : smt.and(same, this.differ(a.value, b.value, depth + 1))
        }),
      ),
    ])
  }
}
