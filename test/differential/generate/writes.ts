// INSERT, UPDATE and DELETE.
import type { ExpressionScope } from './expressions.js'
import { qualified, Queries } from './queries.js'
import type { Random } from './random.js'
import { list, optional, sql, type Part } from './text.js'
import type { StoredField, StoredTable, TestSchema } from './test-schema.js'
import { FEATURES } from './features.js'

export function generateWrite(random: Random, testSchema: TestSchema, table: StoredTable): Part {
  const { dialect } = testSchema
  const { name } = table
  // MySQL cannot read the table that it writes, and SQLite's subqueries would see the rows written so far.
  const others = FEATURES[dialect].writesReadSnapshot
    ? testSchema
    : { ...testSchema, tables: testSchema.tables.filter((other) => other !== table) }
  const queries = new Queries(
    random,
    FEATURES[dialect].writesReadSnapshot ? testSchema : { ...others, views: others.tables },
    true,
  )
  const { expressions } = queries
  const scope: ExpressionScope = { fields: qualified(name, table.fields), outer: [], nesting: random.between(0, 1) }
  const checksEachRow = FEATURES[dialect].checksReferencesPerRow && table.fields.some(({ parent }) => parent === name)
  const writable = table.fields.filter(({ generated }) => !generated)

  const where = (within: ExpressionScope): Part =>
    random.chance(0.85) ? optional(sql` WHERE ${expressions.condition(within)}`) : ''
  const returning = (): Part => {
    const item = (): Part => expressions.of(expressions.kind(scope), { ...scope, nesting: 0 }, 1)
    return FEATURES[dialect].returning && random.chance(0.35)
      ? optional(sql` RETURNING ${random.chance(0.3) ? '*' : list(random.several(1, 2, item))}`)
      : ''
  }
  // Engines check keys row by row, in an order of their own, so a statement never moves a key.
  const assignments = (within: ExpressionScope): Part => {
    const targets = random
      .shuffled(writable.filter(({ unique, parent }) => !unique && !parent))
      .slice(0, random.between(1, 2))
    return list(
      targets.map((field) => sql`${field.name} = ${expressions.of(field.kind, within, random.between(0, 2))}`),
    )
  }

  const insert = (): Part => {
    const fields = writable.filter(
      (field) => !field.nullable || (!field.parent && random.chance(0.6)) || field.name === 'a',
    )
    const value = (field: StoredField): Part => {
      if (field.name === 'id') return String(random.between(1, 12))
      if (FEATURES[dialect].defaultInValues && random.chance(0.05)) return 'DEFAULT'
      return field.parent
        ? String(random.between(1, 3))
        : expressions.of(field.kind, { fields: [], outer: [], nesting: 0 }, random.between(0, 1))
    }
    const head = `INTO ${name} (${fields.map((field) => field.name).join(', ')})`
    if (random.chance(0.3)) {
      const source = queries.source({ ...scope, nesting: 0 }, [])
      const rows = { ...scope, fields: source.fields }
      const items = fields.map((field) => sql`${expressions.of(field.kind, rows, 0)}${field.unique ? ' + 20' : ''}`)
      return sql`INSERT ${head} SELECT ${list(items)} FROM ${source.text}${where(rows)}${returning()}`
    }
    const rows = sql`VALUES ${list(random.several(1, 2, () => sql`(${list(fields.map(value))})`))}`
    if (!table.hasKey || random.chance(0.4)) return sql`INSERT ${head} ${rows}${returning()}`
    const proposed = fields.map((field) => ({
      ...field,
      name: FEATURES[dialect].onDuplicateKey ? `VALUES(${field.name})` : `excluded.${field.name}`,
    }))
    const both = { fields: [...scope.fields, ...proposed], outer: [], nesting: 0 }
    if (FEATURES[dialect].onDuplicateKey)
      return sql`INSERT ${head} ${rows} ON DUPLICATE KEY UPDATE ${assignments(both)}`
    const action = random.chance(0.4)
      ? random.pick(['DO NOTHING', '(id) DO NOTHING'])
      : sql`(id) DO UPDATE SET ${assignments(both)}${random.chance(0.4) ? where(both) : ''}`
    return sql`INSERT ${head} ${rows} ON CONFLICT ${action}${returning()}`
  }

  const joined = (make: (source: Part, condition: Part, both: ExpressionScope) => Part): Part => {
    const source = queries.source({ ...scope, nesting: 0 }, [])
    const partner = random.pick(source.fields.filter(({ kind }) => kind === 'int')).name
    return make(source.text, `${name}.${random.pick(['id', 'a'])} = ${partner}`, {
      ...scope,
      fields: [...scope.fields, ...source.fields],
      nesting: 0,
    })
  }

  return random.weighted<() => Part>([
    [4, insert],
    [3, () => sql`UPDATE ${name} SET ${assignments(scope)}${where(scope)}${returning()}`],
    [checksEachRow ? 0 : 2, () => sql`DELETE FROM ${name}${where(scope)}${returning()}`],
    [
      FEATURES[dialect].updateFrom ? 1 : 0,
      () => joined((source, on, both) => sql`UPDATE ${name} SET ${assignments(both)} FROM ${source} WHERE ${on}`),
    ],
    [
      FEATURES[dialect].deleteUsing ? 0.7 : 0,
      () => joined((source, on) => sql`DELETE FROM ${name} USING ${source} WHERE ${on}${returning()}`),
    ],
    [
      FEATURES[dialect].deleteJoin && !checksEachRow ? 0.7 : 0,
      () => joined((source, on) => sql`DELETE ${name} FROM ${name} JOIN ${source} ON ${on}`),
    ],
  ])()
}
