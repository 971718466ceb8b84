// Each dialect's operators and how tightly they bind.
import type { Dialect } from '../../core/dialect.js'

export type Fixity = 'prefix' | 'infix' | 'postfix'

export interface Syntax {
  /** From the loosest to the tightest. A unary operator is led by its fixity. */
  readonly levels: readonly (readonly string[])[]
  /** PostgreSQL lets users define operators, which all share the level of `OTHER`. */
  readonly openOperators: boolean
  /** Other spellings of an operator. */
  readonly synonyms: Readonly<Record<string, string>>
  /** Operators that cannot be chained: `a = b = c`. */
  readonly nonAssociative: readonly string[]
  /** Whether commas and JOINs, and likewise all set operators, simply bind from left to right. */
  readonly leftToRight: boolean
  /** The types of join that may leave out ON. */
  readonly joinsWithoutCondition: readonly string[]
  /** Whether an alias may be written as a string. */
  readonly stringAliases: boolean
  /** Words that are keywords elsewhere, and names here. */
  readonly plainWords: readonly string[]
}

export const OTHER = 'other'

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>=']
const negatable = (...operators: string[]): string[] => operators.flatMap((operator) => [operator, `not ${operator}`])
const tests = (...values: string[]): string[] =>
  values.flatMap((value) => [`postfix is ${value}`, `postfix is not ${value}`])

const POSTGRES: Syntax = {
  levels: [
    ['or'],
    ['and'],
    ['prefix not'],
    [...tests('null', 'true', 'false', 'unknown'), 'is distinct from', 'is not distinct from'],
    COMPARISONS,
    ['between', 'postfix in', ...negatable('like', 'ilike', 'similar to')],
    ['escape', 'overlaps'],
    [OTHER],
    ['+', '-'],
    ['*', '/', '%'],
    ['^'],
    ['at time zone'],
    ['postfix collate'],
    ['prefix -', 'prefix +'],
    ['postfix ::'],
  ],
  openOperators: true,
  synonyms: { '!=': '<>', isnull: 'is null', notnull: 'is not null' },
  nonAssociative: COMPARISONS,
  leftToRight: false,
  joinsWithoutCondition: [],
  stringAliases: false,
  plainWords: ['ignore', 'replace', 'separator'],
}

const MYSQL: Syntax = {
  levels: [
    ['or'],
    ['xor'],
    ['and'],
    ['prefix not'],
    [...COMPARISONS, '<=>', ...tests('null', 'true', 'false', 'unknown')],
    ['between'],
    ['postfix in', ...negatable('like', 'regexp')],
    ['escape'],
    ['|'],
    ['&'],
    ['<<', '>>'],
    ['+', '-'],
    ['*', '/', '%', 'div'],
    ['^'],
    ['prefix -', 'prefix +', 'prefix ~', 'prefix !', 'prefix binary'],
    ['postfix collate'],
    ['->', '->>'],
  ],
  openOperators: false,
  synonyms: { '!=': '<>', '||': 'or', '&&': 'and', mod: '%', rlike: 'regexp', 'not rlike': 'not regexp' },
  nonAssociative: [],
  leftToRight: false,
  joinsWithoutCondition: ['inner'],
  stringAliases: true,
  plainWords: ['full', 'array', 'cube', 'filter'],
}

const SQLITE: Syntax = {
  levels: [
    ['or'],
    ['and'],
    ['prefix not'],
    [
      ...['=', '<>', 'is', 'is not', 'between', 'postfix in', 'postfix isnull', 'postfix notnull'],
      ...negatable('like', 'glob', 'regexp', 'match'),
    ],
    ['<', '<=', '>', '>='],
    ['escape'],
    ['&', '|', '<<', '>>'],
    ['+', '-'],
    ['*', '/', '%'],
    ['||', '->', '->>'],
    ['postfix collate'],
    ['prefix -', 'prefix +', 'prefix ~'],
  ],
  openOperators: false,
  synonyms: {
    '!=': '<>',
    '==': '=',
    'is distinct from': 'is not',
    'is not distinct from': 'is',
    'not null': 'notnull',
  },
  nonAssociative: [],
  leftToRight: true,
  joinsWithoutCondition: ['inner', 'left', 'right', 'full'],
  stringAliases: true,
  plainWords: ['array', 'cube', 'rollup', 'lateral', 'separator', 'only', 'fetch'],
}

export const SYNTAX: Readonly<Record<Dialect, Syntax>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }

const levelTables = new Map<Syntax, ReadonlyMap<string, number>>()

/** How tightly the operator binds, from 1, or `undefined` if the dialect does not list it. */
export function levelOf(syntax: Syntax, fixity: Fixity, operator: string): number | undefined {
  const table =
    levelTables.get(syntax) ??
    new Map(syntax.levels.flatMap((operators, index) => operators.map((name) => [name, index + 1] as const)))
  levelTables.set(syntax, table)
  return table.get(fixity === 'infix' ? operator : `${fixity} ${operator}`)
}
