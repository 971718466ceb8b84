import { describe, expect, it } from 'vitest'
import { pairIn, same, showSide } from './support/project.js'

const declarations = `
  import type { ColumnType, Generated, Insertable, Selectable, Updateable } from 'kysely'
  import { z } from 'zod'
  import type { Imported } from './types.js'
  import type { Elsewhere } from 'library'
  enum Colour { Red = 'red', Blue = 'blue' }
  const SORTS = ['new', 'top'] as const
  interface Base { id: number }
  interface User extends Base { name: string | null; born?: Date }
  interface Row { id: Generated<number>; at: ColumnType<Date, string, never>; note: string | null }
  type Box<T = string> = { value: T }
  type Loop = { next: Loop; value: Loop['next']['value'] }
  class Page { limit = 20; cursor?: string }
  const schema = z.object({ size: z.number().int().optional(), order: z.enum(SORTS).default('new') })
`

async function typeOf(annotation: string, use = 'x') {
  const code = declarations + same(`(db: Db, x: ${annotation}) => sql\`select \${${use}}\``)
  const { inputs } = await pairIn(code, { others: { 'types.ts': 'export type Imported = boolean | null' } })
  const { type, array, mayBeNull, mayBeUndefined, nullIsGuess, oneOf } = inputs.at(-1) ?? {}
  return `${oneOf?.join('/') ?? type}${array ? '[]' : ''}${mayBeNull ? ' null' : ''}${mayBeUndefined ? ' undefined' : ''}${nullIsGuess ? ' guess' : ''}`
}

describe('the type of an argument', () => {
  it.each([
    ['bigint | undefined', 'x', 'bigint undefined'],
    ['readonly Colour[]', 'x', 'red/blue[]'],
    ['Array<Date> | null', 'x', 'date[] null'],
    ['(typeof SORTS)[number]', 'x', 'new/top'],
    ['keyof User', 'x', 'name/born/id'],
    ["Exclude<keyof User, 'id'>", 'x', 'name/born'],
    ['Imported', 'x', 'boolean null'],
    ['string & { brand: 1 }', 'x', 'string'],
    ['User', 'x.id', 'number'],
    ["User['name']", 'x', 'string null'],
    ["NonNullable<User['name']>", 'x', 'string'],
    ["Partial<Pick<User, 'id'>>", 'x.id', 'number undefined'],
    ["Required<Omit<User, 'id'>>", 'x.born', 'date'],
    ['{ [K in Colour]?: number }', 'x.red', 'number undefined'],
    ['Box', 'x.value', 'string'],
    ['Box<Box<number>>', 'x.value.value', 'number'],
    ['[number, string?]', 'x[1]', 'string undefined'],
    ['Selectable<Row>', 'x.at', 'date'],
    ['Insertable<Row>', 'x.id', 'number undefined'],
    ['Insertable<Row>', 'x.at', 'string'],
    ['Updateable<Row>', 'x.note', 'string null undefined'],
    ['Page', 'x.limit', 'number'],
    ['z.infer<typeof schema>', 'x.size', 'number undefined'],
    ['z.infer<typeof schema>', 'x.order', 'new/top'],
    ['Loop', 'x.value', 'unknown null guess'],
    ['Elsewhere', 'x.id', 'unknown null guess'],
    ['any', 'x ?? 1', 'unknown null undefined guess'],
  ])('%s, read as %s, is %s', async (annotation, use, expected) => {
    expect(await typeOf(annotation, use)).toBe(expected)
  })

  it('comes from a default, from the other side, or from the type of the variable', async () => {
    const { inputs } = await pairIn(`
      type Side = (db: Db, a: string, b?: number, c?: boolean) => unknown
      const after: Side = (db, a, b, c) => sql\`select \${a}, \${b}, \${c}\`
      defineRule({ name: 'r', before: (db, a, b = 1) => sql\`select 1\`, after })`)
    expect(inputs.map(({ type, mayBeUndefined }) => [type, mayBeUndefined])).toEqual([
      ['string', false],
      ['number', true],
      ['boolean', true],
    ])
  })

  it('does not split a write on fields that nothing says can be undefined', async () => {
    const { before } = await pairIn(same(`(db: Db, x: any) => db.updateTable('t').set({ a: x.a, b: x.b })`))
    expect(showSide(before)).toEqual(['update t set a = {x.a}, b = {x.b}'])
  })
})
