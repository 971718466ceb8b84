/**
 * The scalar functions with a modelled meaning. All are free of dialect, total, and NULL when an argument is NULL.
 * What an engine does differently (a zero divisor, a negative length) is spelled out around them with `case` and `fail`.
 */
export type PrimitiveFunction =
  /** Exact, on any two values held as numbers: a date plus days, a timestamp minus a timestamp, and so on. */
  | 'add'
  | 'subtract'
  | 'multiply'
  /** The exact quotient. */
  | 'divide'
  /** The quotient cut towards zero, and what it leaves over (with the dividend's sign). */
  | 'quotient'
  | 'remainder'
  | 'floor'
  /** `(x, places)`, where `places` is a constant: half away from zero, half to even, and towards zero. */
  | 'round'
  | 'roundHalfEven'
  | 'truncate'
  /** The nearest value of the result's float type. Float arithmetic is this around the exact operation. */
  | 'nearestFloat'
  /** `(x, y)`: PostgreSQL's numeric quotient, which keeps at least 16 significant digits. */
  | 'roundedQuotient'
  /** `(a, b)` */
  | 'concat'
  /** Length in characters. */
  | 'length'
  | 'lower'
  | 'upper'
  /** The same for ASCII letters only, as in SQLite. */
  | 'asciiLower'
  | 'asciiUpper'
  /** `(text, start, count)`: the characters at positions `start` to `start + count - 1`, counted from 1. */
  | 'substring'
  /** `(text, part)`: where `part` first starts, counted from 1, or 0. Compares by code point. */
  | 'position'
  /** `(text, from, to)` */
  | 'replace'
  /** `(text, characters)` */
  | 'trimStart'
  | 'trimEnd'
  /** `(text, pattern, escape)`: `escape` is a constant, '' for none. Letters match under the collation of `text`. */
  | 'like'
  /** Of a date. `weekday` is 0 on Sunday. */
  | 'year'
  | 'month'
  | 'day'
  | 'weekday'
  /** `(year, month, day)` to a date. Months and days out of range carry over. */
  | 'makeDate'
  /** `(date, months)`, stopping at the last day of the month. */
  | 'addMonths'
  /** `(name, value, name, value, ...)` to a JSON object and `(value, ...)` to a JSON or SQL array. These keep NULLs. */
  | 'buildObject'
  | 'buildArray'
