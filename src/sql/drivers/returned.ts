// What a column becomes in JavaScript.
import type { SqlType } from '../../core/algebra/type.js'
import { traitsOf } from '../values/traits.js'
import type { DriverRules } from './drivers.js'

/** `JSON` is whatever `JSON.parse` gives. */
export type ReturnedType =
  | { readonly kind: 'boolean' | 'Date' | 'object' | 'JSON' }
  /** `single` is a 32-bit float, which arrives as its shortest digits: 0.1, and not 0.10000000149011612. */
  | { readonly kind: 'number'; readonly single?: boolean }
  /** `places` is set where the string spells a number with that many decimal places. */
  | { readonly kind: 'string'; readonly places?: number }
  | { readonly kind: 'array'; readonly element: ReturnedType }

function exactNumber(kind: 'number' | 'string', places: number | undefined): ReturnedType {
  return kind === 'string' && places !== undefined ? { kind, places } : { kind }
}

function returnedArray(element: SqlType, driver: DriverRules): ReturnedType | undefined {
  const isCustom = element.kind === 'enum' || (element.kind === 'text' && element.collation === 'caseless')
  if (isCustom && !driver.parsesCustomArrays) return { kind: 'string' }
  const returned = returnedType(element, { ...driver, decimals: driver.decimalsInArrays })
  return returned && { kind: 'array', element: returned }
}

/**
 * The JavaScript type of a value that is not NULL. Undefined for a SQL type that is not modelled.
 * @example returnedType(BIGINT, DRIVERS.pg) // { kind: 'string', places: 0 }
 */
export function returnedType(type: SqlType, driver: DriverRules): ReturnedType | undefined {
  if (traitsOf(type).alwaysNull || traitsOf(type).bytes) return undefined
  switch (type.kind) {
    case 'boolean':
      return { kind: driver.booleans }
    case 'integer':
      return exactNumber(type.bits > 32 ? driver.bigints : 'number', 0)
    case 'decimal':
      return exactNumber(driver.decimals, type.scale)
    case 'float':
      return type.bits === 32 ? { kind: 'number', single: true } : { kind: 'number' }
    case 'date':
    case 'timestamp':
      return { kind: driver.dates }
    case 'interval':
      return { kind: driver.intervals }
    case 'json':
      return { kind: driver.parsesJson ? 'JSON' : 'string' }
    case 'array':
      return returnedArray(type.element, driver)
    case 'other':
      return undefined
    default:
      return { kind: 'string' }
  }
}

/** What a value of this type is after the engine has put it into JSON, and the driver has parsed that. */
function insideJson(type: SqlType): ReturnedType | undefined {
  if (type.kind === 'other') return undefined
  if (type.kind === 'array') {
    const element = insideJson(type.element)
    return element && { kind: 'array', element }
  }
  if (type.kind === 'float' && type.bits === 32) return { kind: 'number', single: true }
  if (type.kind === 'integer' || type.kind === 'decimal' || type.kind === 'float') return { kind: 'number' }
  return { kind: type.kind === 'boolean' ? 'boolean' : type.kind === 'json' ? 'JSON' : 'string' }
}

function differ(left: ReturnedType, right: ReturnedType): boolean {
  if (left.kind === 'array' && right.kind === 'array') return differ(left.element, right.element)
  if (left.kind === 'number' && right.kind === 'number') return left.single !== right.single
  if (left.kind === 'string' && right.kind === 'string')
    return left.places !== undefined && right.places !== undefined && left.places !== right.places
  return left.kind !== right.kind
}

function spelled(type: ReturnedType, other: ReturnedType): string {
  if (type.kind === 'array') {
    const element = spelled(type.element, other.kind === 'array' ? other.element : other)
    return element.includes(' ') ? `(${element})[]` : `${element}[]`
  }
  if (type.kind === 'number' && type.single && other.kind === 'number') return 'number of single precision'
  if (type.kind !== 'string' || other.kind !== 'string' || type.places === undefined) return type.kind
  return `string with ${type.places} decimal place${type.places === 1 ? '' : 's'}`
}

/**
 * For two columns that hold the same values: the names of their JavaScript types, if the caller can tell them apart.
 * @example changedType(INTEGER, BIGINT, DRIVERS.pg) // ['number', 'string']
 */
export function changedType(before: SqlType, after: SqlType, driver: DriverRules): [string, string] | undefined {
  // JSON that holds the same values as an array has that array's shape.
  const beside = (type: SqlType, other: SqlType): ReturnedType | undefined =>
    type.kind === 'json' && other.kind === 'array' && driver.parsesJson ? insideJson(other) : returnedType(type, driver)
  const [left, right] = [beside(before, after), beside(after, before)]
  return left && right && differ(left, right) ? [spelled(left, right), spelled(right, left)] : undefined
}
