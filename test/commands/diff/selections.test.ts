import { expect, it } from 'vitest'
import { standInsFor } from '../../../src/commands/diff/compare/selections.js'
import type { Path } from '../../../src/core/pair/pair.js'

const path = (sql: string): Path => ({
  when: { kind: 'all', operands: [{ kind: 'input', name: 'wanted' }] },
  outcome: { sql: [sql] },
  firstRowOnly: false,
})

/** Two forms, with and without "b", in which `$item` goes from one text to the other. */
function standIns(template: string, old = '"x" as "v"', now = '"y" as "v"') {
  const forms = ['"a"', '"a", "b"'].map((columns) => template.replace('$columns', columns))
  return standInsFor(
    forms.map((sql) => ({ old: path(sql.replace('$item', old)), now: path(sql.replace('$item', now)) })),
  )
}

it('keeps only the items that differ, each beside its earlier version', () => {
  expect(standIns(`select $columns, (select 'a, (' from "u") as "c", $item from "t" order by "a"`)).toMatchObject([
    {
      members: { length: 2 },
      old: path('select "x" as "v", "a", "x" as verieql_earlier_0, 1 as verieql_row from "t" order by "a"'),
      now: path('select "y" as "v", "a", "x" as verieql_earlier_0, 1 as verieql_row from "t" order by "a"'),
    },
  ])
})

it.each([
  'select distinct $columns, $item from "t"',
  'select $columns, $item from "t" group by "a"',
  'select $columns, $item from "t" order by 2 limit 1',
  'select $columns, $item from "t" order by "v" limit 1',
  'select $columns, $item from "t" order by "b" limit 1',
  'select $columns, $item from "t" except select * from "u"',
  'select $columns, count("a") as "n", $item from "t"',
  'select $columns, $item, "z" as "v" from "t"',
  'select $columns, $item, "t".* from "t"',
  'select $columns from (select $item from "t") as "u"',
])('has no stand-in for %s', (template) => {
  expect(standIns(template)).toEqual([])
})
