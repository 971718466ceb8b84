import fc from 'fast-check'
import { expect, test } from 'vitest'
import { DOUBLE, INTEGER } from '../../src/core/algebra/type.js'
import { quoteName, quoteText, sqlLiteral } from '../../src/sql/syntax/literal.js'
import { tokenize } from '../../src/sql/syntax/tokens.js'

const awkward = fc.string({
  unit: fc.constantFrom("'", '"', '`', '\\', '-', ';', '$', '%', ' ', 'é', 'a'),
  minLength: 1,
})

test.each(['postgres', 'sqlite', 'mysql'] as const)('names and text are one token each in %s', (dialect) => {
  const property = fc.property(awkward, (text) => {
    expect(tokenize(quoteName(text, dialect), dialect)).toMatchObject([{ kind: 'quoted', value: text }])
    expect(tokenize(quoteText(text, dialect), dialect)).toMatchObject([{ kind: 'string', value: text }])
  })
  fc.assert(property, { seed: 1 })
  expect(quoteText('\u001b[2J\n', dialect)).not.toMatch(/\p{Cc}/u)
})

test('a literal means the same wherever it stands', () => {
  expect(`1-${sqlLiteral(-1, INTEGER, 'postgres')}`).toBe('1-(-1)')
  expect(sqlLiteral(2, DOUBLE, 'sqlite')).toBe('2.0')
  expect(sqlLiteral(0, { kind: 'timestamp', withZone: true, precision: 6 }, 'postgres')).toBe(
    "'1970-01-01 00:00:00+00'",
  )
})
