/** A number that is not a safe integer, in lowest terms with a positive denominator. */
export interface Fraction {
  readonly numerator: bigint
  readonly denominator: bigint
}

/** An exact number. A safe integer is always a `number`, which keeps the common case fast. */
export type Numeric = number | Fraction

export type Rounding = 'floor' | 'towardZero' | 'halfAwayFromZero' | 'halfEven'

const SAFE = BigInt(Number.MAX_SAFE_INTEGER)

export function fraction(numerator: bigint, denominator: bigint = 1n): Numeric {
  if (denominator !== 1n) {
    let [a, b] = [numerator < 0n ? -numerator : numerator, denominator < 0n ? -denominator : denominator]
    while (b !== 0n) [a, b] = [b, a % b]
    const divisor = denominator < 0n ? -a : a
    numerator /= divisor
    denominator /= divisor
  }
  return denominator === 1n && numerator <= SAFE && numerator >= -SAFE ? Number(numerator) : { numerator, denominator }
}

export function toFraction(value: Numeric): Fraction {
  return typeof value === 'number' ? { numerator: BigInt(value), denominator: 1n } : value
}

export function add(left: Numeric, right: Numeric): Numeric {
  if (typeof left === 'number' && typeof right === 'number' && Number.isSafeInteger(left + right)) return left + right
  const [a, b] = [toFraction(left), toFraction(right)]
  return fraction(a.numerator * b.denominator + b.numerator * a.denominator, a.denominator * b.denominator)
}

export function multiply(left: Numeric, right: Numeric): Numeric {
  // Adding 0 turns -0 into 0.
  if (typeof left === 'number' && typeof right === 'number' && Number.isSafeInteger(left * right))
    return left * right + 0
  const [a, b] = [toFraction(left), toFraction(right)]
  return fraction(a.numerator * b.numerator, a.denominator * b.denominator)
}

export function negate(value: Numeric): Numeric {
  return multiply(value, -1)
}

export function subtract(left: Numeric, right: Numeric): Numeric {
  return add(left, negate(right))
}

/** Total: a zero divisor gives 0, so callers guard it. */
export function divide(left: Numeric, right: Numeric): Numeric {
  if (right === 0) return 0
  if (typeof left === 'number' && typeof right === 'number' && left % right === 0) return left / right + 0
  const [a, b] = [toFraction(left), toFraction(right)]
  return fraction(a.numerator * b.denominator, a.denominator * b.numerator)
}

/** Negative, zero or positive, as for `Array.prototype.sort`. */
export function compare(left: Numeric, right: Numeric): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right
  const [a, b] = [toFraction(left), toFraction(right)]
  const difference = a.numerator * b.denominator - b.numerator * a.denominator
  return difference < 0n ? -1 : difference > 0n ? 1 : 0
}

export function isInteger(value: Numeric): boolean {
  return typeof value === 'number' || value.denominator === 1n
}

export function floor(value: Numeric): Numeric {
  if (typeof value === 'number' || value.denominator === 1n) return value
  return fraction(value.numerator / value.denominator - (value.numerator < 0n ? 1n : 0n))
}

export function powerOfTen(exponent: number): Numeric {
  return exponent >= 0 ? fraction(10n ** BigInt(exponent)) : fraction(1n, 10n ** BigInt(-exponent))
}

/** Rounds to `scale` decimal places. */
export function round(value: Numeric, scale: number, mode: Rounding): Numeric {
  if (mode !== 'floor' && compare(value, 0) < 0) return negate(round(negate(value), scale, mode))
  const scaled = multiply(value, powerOfTen(scale))
  const whole = floor(scaled)
  const beyondHalf = compare(multiply(subtract(scaled, whole), 2), 1)
  const up =
    mode === 'halfAwayFromZero'
      ? beyondHalf >= 0
      : mode === 'halfEven' && (beyondHalf > 0 || (beyondHalf === 0 && !isInteger(divide(whole, 2))))
  return divide(up ? add(whole, 1) : whole, powerOfTen(scale))
}

/** Reads `12`, `-0.5` or `1e3`. */
export function parse(text: string): Numeric | undefined {
  const match = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d{1,4}))?$/i.exec(text.trim())
  if (!match) return undefined
  const [, sign = '', whole = '', decimals = '', exponent = '0'] = match
  if (whole + decimals === '' || (!text.includes('.') && decimals !== '')) return undefined
  const digits = BigInt(whole + decimals)
  return multiply(fraction(sign === '-' ? -digits : digits), powerOfTen(Number(exponent) - decimals.length))
}

/** Plain decimal notation: with exactly `scale` places, or else as many as needed up to 30. */
export function format(value: Numeric, scale?: number): string {
  if (typeof value === 'number' && !scale) return String(value)
  const places = scale ?? 30
  const { numerator } = toFraction(multiply(round(value, places, 'halfAwayFromZero'), powerOfTen(places)))
  const digits = (numerator < 0n ? -numerator : numerator).toString().padStart(places + 1, '0')
  const whole = digits.slice(0, digits.length - places)
  const decimals = digits.slice(whole.length)
  const kept = scale === undefined ? decimals.replace(/0+$/, '') : decimals
  return `${numerator < 0n ? '-' : ''}${whole}${kept === '' ? '' : `.${kept}`}`
}

/** The nearest double. */
export function toDouble(value: Numeric): number {
  if (typeof value === 'number') return value
  const { numerator, denominator } = value
  if (numerator <= SAFE && numerator >= -SAFE && denominator <= SAFE) return Number(numerator) / Number(denominator)
  const places = 80 + denominator.toString().length
  return Number(`${(numerator * 10n ** BigInt(places)) / denominator}e-${places}`)
}

/** The exact value of a finite double. */
export function fromDouble(value: number): Numeric {
  if (!Number.isFinite(value)) throw new RangeError(`${value} is not a finite number`)
  let denominator = 1n
  for (; !Number.isInteger(value); value *= 2) denominator *= 2n
  return fraction(BigInt(value), denominator)
}
