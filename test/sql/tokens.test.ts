import { describe, expect, it } from 'vitest'
import type { Dialect } from '../../src/core/dialect.js'
import { tokenize } from '../../src/sql/syntax/tokens.js'

const values = (text: string, dialect: Dialect) => tokenize(text, dialect).map(({ kind, value }) => `${kind} ${value}`)

describe('tokenize', () => {
  it.each<[Dialect, string, string[]]>([
    ['postgres', `Été "A""b" 'it''s\\'`, ['word Été', 'quoted A"b', "string it's\\"]],
    ['postgres', `E'\\n\\'\\303\\251\\u00e9' U&'\\00e9' $a$ $$ ' $a$`, ["string \n'éé", 'string é', "string  $$ ' "]],
    ['postgres', 'A<-1 /* a /* b */ c */ $2', ['word a', 'symbol <', 'symbol -', 'number 1', 'parameter $2']],
    ['postgres', "j->>'k'--x\n?|", ['word j', 'symbol ->>', 'string k', 'symbol ?|']],
    ['mysql', '`a``b` "x\\"y" # z', ['quoted a`b', 'string x"y']],
    ['mysql', '1--1 2fa 1e3', ['number 1', 'symbol -', 'symbol -', 'number 1', 'word 2fa', 'number 1e3']],
    ['mysql', "/*!50001 View */ /*M!999999\\- x */ x'1f' '\\%'", ['word View', 'bits 1f', 'string \\%']],
    ['sqlite', "[a b] `c` '\\' ? /* open", ['quoted a b', 'quoted c', 'string \\', 'parameter ?']],
  ])('reads %s: %s', (dialect, text, expected) => {
    expect(values(text, dialect)).toEqual(expected)
  })

  it('counts lines through strings and comments', () => {
    expect(tokenize("a\r\n'x\ny' /*\n*/ b", 'postgres').map((token) => token.line)).toEqual([1, 2, 4])
  })

  it.each(["'a", '"a', '$$a', '/* a'])('refuses the unclosed %s', (text) => {
    expect(() => tokenize(`\n${text}`, 'postgres')).toThrow(/line 2 .* never closed/)
  })
})
