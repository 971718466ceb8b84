// The sizes that MySQL works out for a computed value, where they change what it does.
import { DOUBLE, type SqlType } from '../../../core/algebra/type.js'
import { knownText, type Operand } from '../../values/operand.js'
import { scaleOf, traitsOf, withTraits } from '../../values/traits.js'

/** The most decimal places among numbers, or `undefined` if one is a float that has no fixed count of them. */
export function commonPlaces(types: readonly SqlType[]): number | undefined {
  const places = types.map((type) => traitsOf(type).places ?? scaleOf(type))
  return places.every((count) => count !== undefined) ? Math.max(...places) : undefined
}

/** The type of a float that is computed from these numbers. */
export function floatType(types: readonly SqlType[], morePlaces: number = 0): SqlType {
  const places = commonPlaces(types)
  return places === undefined ? DOUBLE : withTraits(DOUBLE, { places: places + morePlaces })
}

/** The type of a double that is one of these numbers, or its negation. */
export function widenedType(types: readonly SqlType[]): SqlType {
  const widened = types.some((type) => (type.kind === 'float' && type.bits === 32) || traitsOf(type).widened)
  return widened && commonPlaces(types) === undefined ? withTraits(DOUBLE, { widened }) : floatType(types)
}

/** The width of a text that is made from the operands, if each has a known one. */
export function widthOf(operands: readonly Operand[], combine: (a: number, b: number) => number): number | undefined {
  const widths = operands.map((operand) => {
    const { type, kind } = operand
    if (kind === 'null' || kind === 'argument') return kind === 'null' ? 0 : undefined
    if (type.kind === 'integer' && traitsOf(type).stored)
      return String(2n ** BigInt(type.bits)).length + (type.unsigned ? 0 : 1)
    return traitsOf(type).width ?? knownText(operand)?.length ?? (type.kind === 'text' ? type.maxLength : undefined)
  })
  return widths.every((width) => width !== undefined) ? widths.reduce((a, b) => combine(a, b), 0) : undefined
}

export function withWidth(type: SqlType, width: number | undefined): SqlType {
  return width === undefined ? type : withTraits(type, { ...traitsOf(type), width })
}
