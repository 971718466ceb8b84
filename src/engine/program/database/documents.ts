// JSON documents as values. One that a query builds is taken apart by the structure of its term.
import { BOOLEAN, DATE, DECIMAL, DOUBLE, type SqlType, TEXT } from '../../../core/algebra/type.js'
import { canonicalJson } from '../../../core/algebra/value-text.js'
import { appended, EMPTY_LIST, jsonObject, toJson } from '../../encode/values/json.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import type { CallState } from '../run/call-state.js'
import { entriesOf, givenKeys } from '../run/objects.js'
import type { Path } from '../values/path.js'
import { applied, asScalar, INSTANT, scalar, textTerm, toText } from '../values/scalars.js'
import { arrayOf, isPrimitive, type Primitive, type Scalar, Stuck, type Value } from '../values/value.js'

const NULL = 'null'
const SCALARS: Readonly<Record<string, readonly [Scalar['js'], SqlType]>> = {
  number: ['number', DECIMAL],
  float: ['number', DOUBLE],
  boolean: ['boolean', BOOLEAN],
  text: ['string', TEXT],
  uuid: ['string', { kind: 'uuid' }],
  date: ['string', DATE],
  instant: ['string', INSTANT],
  timestamp: ['string', { kind: 'timestamp', withZone: false, precision: 6 }],
  time: ['string', { kind: 'time', precision: 6 }],
}

/** `JSON.stringify(value)`, in the canonical form of the encoder. */
export function documentOf(state: CallState, value: Value): Term {
  const { path } = state
  const single = asScalar(value)
  if (single) {
    const isText = single.js === 'string' || single.js === 'date'
    const text = (): Term => (single.js === 'date' ? applied('toISOString', TEXT, [single], String) : textTerm(single))
    const isAsInSql = single.type.kind === 'uuid' || single.type.kind === 'enum'
    const own =
      single.js === 'data'
        ? single.term
        : isText && !isAsInSql
          ? toJson(text(), TEXT)
          : toJson(single.term, single.type)
    return smt.ite(smt.or(single.isNull, single.isUndefined), smt.constant(NULL), own)
  }
  if (isPrimitive(value)) return smt.constant(NULL)
  if (value.kind === 'array')
    return value.items.map((item) => documentOf(state, item)).reduce(appended, smt.constant(EMPTY_LIST))
  if (value.kind === 'object' && value.given && value.entries.length === 0 && !givenKeys(value))
    return toJson(path.universe.variable(value.given.name, TEXT), TEXT)
  const entries = entriesOf(state, value).filter(
    (entry) => entry.value !== undefined && !path.decide(asScalar(entry.value)?.isUndefined ?? smt.FALSE),
  )
  return jsonObject(entries.map((entry) => [toText(path, entry.key), documentOf(state, entry.value)]))
}

function isBuilt(term: Term): boolean {
  return term.operator === 'ite'
    ? term.args.slice(1).some(isBuilt)
    : smt.isConstant(term) || (term.fn?.name.startsWith('json ') ?? false)
}

function fromJson(data: unknown, rename: (key: string) => string): Value {
  if (Array.isArray(data)) return arrayOf(data.map((item) => fromJson(item, rename)))
  if (typeof data !== 'object' || data === null) return data as Primitive
  return {
    kind: 'object',
    entries: Object.entries(data).map(([key, value]) => ({
      key: rename(key),
      value: fromJson(value, rename),
      origin: 'row',
    })),
  }
}

function scalarIn({ fn, args: [term] }: Term): Scalar | undefined {
  const name = /^json of (.*)/s.exec(fn?.name ?? '')?.[1]
  if (name === undefined || !term) return undefined
  const labels = name.startsWith('enum ') ? name.slice('enum '.length).split(',') : undefined
  const [js, type] = labels ? (['string', { kind: 'enum', name, labels }] as const) : (SCALARS[name] ?? [])
  return js && { ...scalar(js, term, type), isColumn: true }
}

/** A choice between documents of one form as one document of choices, so that reading it decides nothing. */
function merged(term: Term): Term {
  const [when, yes, no] = term.args
  if (term.operator !== 'ite' || !when || !yes || !no) return term
  const [left, right] = [merged(yes), merged(no)]
  const { fn } = left
  const isAlike =
    fn && /^json (?:object|of )/.test(fn.name) && fn.name === right.fn?.name && left.args.length === right.args.length
  if (!isAlike) return term
  const args = left.args.map((own, index) => smt.ite(when, own, right.args[index] ?? own))
  return fn.name === 'json object' && !args.every((each, index) => index % 2 === 1 || smt.isConstant(each))
    ? term
    : smt.apply(fn, args)
}

/** What the caller gets of a document or an array. `rename` is what a plugin does to the keys. */
export function parsedDocument(path: Path, term: Term, type: SqlType, rename: (key: string) => string = String): Value {
  const parse = (part: Term): Value => parsedDocument(path, merged(part), type, rename)
  const [first = term, second = term, third = term] = term.args
  if (!isBuilt(term)) return scalar('data', term, type)
  if (term.operator === 'ite') {
    const nullable = second.value === NULL ? scalarIn(third) : undefined
    return nullable ? { ...nullable, isNull: first } : parse(path.decide(first) ? second : third)
  }
  if (typeof term.value === 'string') {
    const text = canonicalJson(term.value)
    if (text === undefined) throw new Stuck('parses text that is not JSON')
    return fromJson(JSON.parse(text), rename)
  }
  if (term.fn?.name === 'json append') {
    const start = parse(first)
    if (isPrimitive(start) || start.kind !== 'array') throw new Stuck('reads a JSON array that is not modelled')
    return arrayOf([...start.items, parse(second)])
  }
  if (term.fn?.name !== 'json object') return scalarIn(term) ?? scalar('data', term, type)
  const entries = term.args.flatMap((key, index) => {
    if (index % 2 === 1) return []
    const name = typeof key.value === 'string' ? rename(key.value) : scalar('string', key)
    return [{ key: name, value: parse(term.args[index + 1] ?? key), origin: 'row' as const }]
  })
  return { kind: 'object', entries }
}
