// What a driver makes of a result's cell.
import { BIGINT, isNumberType, type SqlType, TEXT } from '../../../core/algebra/type.js'
import { DAY, parseValue } from '../../../core/algebra/value-text.js'
import type { DriverRules } from '../../../sql/drivers/drivers.js'
import { returnedType } from '../../../sql/drivers/returned.js'
import type { EncodedCell } from '../../encode/index.js'
import { encodeCast } from '../../encode/values/cast.js'
import * as smt from '../../smt/index.js'
import type { Path } from '../values/path.js'
import { asScalar, DOCUMENT, INSTANT, scalar } from '../values/scalars.js'
import { arrayOf, is, type Scalar, Stuck, type Value } from '../values/value.js'
import { parsedDocument } from './documents.js'

/** What stands between the engine and the code. */
export interface RowReading {
  readonly driver: DriverRules
  /** A plugin parses the JSON that the driver leaves as text. */
  readonly parsesJson: boolean
  readonly renameColumn: (name: string) => string
  readonly renameNested: (key: string) => string
}

const JS_TYPES = {
  boolean: 'boolean',
  number: 'number',
  string: 'string',
  Date: 'date',
  JSON: 'data',
  array: 'data',
  object: 'data',
} as const

/** A value of a type that is not modelled is `data`, of which only its identity is known. */
export function jsTypeOf(type: SqlType, driver: DriverRules): Scalar['js'] {
  return JS_TYPES[returnedType(type, driver)?.kind ?? 'object']
}

/** The driver gives the elements of an array the types of columns, and not those of JSON. */
function withElements(path: Path, parsed: Value, type: SqlType, reading: RowReading): Value {
  if (is(parsed, 'array')) return arrayOf(parsed.items.map((item) => withElements(path, item, type, reading)))
  const element = asScalar(parsed)
  if (!element || element.js === 'data' || !(isNumberType(type) || type.kind === 'timestamp' || type.kind === 'date'))
    return parsed
  const known = typeof parsed === 'string' ? parseValue(parsed, type) : undefined
  if (typeof parsed === 'string' && known === undefined)
    throw new Stuck('gets an array whose elements are not modelled')
  const driver = { ...reading.driver, decimals: reading.driver.decimalsInArrays }
  return columnValue(
    path,
    { isNull: element.isNull, value: known === undefined ? element.term : smt.constant(known) },
    type,
    { ...reading, driver },
  )
}

export function columnValue(path: Path, { isNull, value }: EncodedCell, type: SqlType, reading: RowReading): Value {
  const js = type.kind === 'json' && reading.parsesJson ? 'data' : jsTypeOf(type, reading.driver)
  const column = (own: Scalar): Scalar => ({ ...own, isNull, isColumn: true })
  if (js === 'date') return column(scalar(js, type.kind === 'date' ? smt.scale(DAY, value) : value, INSTANT))
  if (js === 'number' && type.kind === 'boolean') return column(scalar(js, smt.ite(value, smt.ONE, smt.ZERO), BIGINT))
  if (js !== 'data') return column(scalar(js, value, type.kind === 'text' ? TEXT : type))
  if (type.kind !== 'json' && type.kind !== 'array')
    return column(
      scalar(
        js,
        type.kind === 'other' ? value : encodeCast({ isNull, value }, type, DOCUMENT).value,
        type.kind === 'other' ? type : DOCUMENT,
      ),
    )
  const isStored = smt.subterms([value]).every(({ fn }) => !fn?.name.startsWith('json ')) && !smt.isConstant(value)
  if (isStored) return column(scalar(js, value, type))
  if (path.decide(isNull)) return null
  const parsed = parsedDocument(path, value, type, reading.renameNested)
  return type.kind === 'array' ? withElements(path, parsed, type.element, reading) : parsed
}
