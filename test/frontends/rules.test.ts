import { describe, expect, it } from 'vitest'
import { pairIn, problemIn, rulesIn, same, showSide, showValue } from './support/project.js'

const users = `db.selectFrom('users').select('id')`
const rule = (before: string, after: string, more = '') =>
  `defineRule({ name: 'r', before: ${before}, after: ${after}, ${more} })`

describe('defineRule', () => {
  it('reads every option', async () => {
    const [found] = await rulesIn(
      rule(
        `(db: Db, least: number) => ${users}.where('age', '>', least)`,
        `(db, n) => ${users}`,
        `expect: 'refuted', bound: 2 + 2, asSets: true, columns: ['id'], schema: 'create table users (id int)', functions: { p: 'boolean' },
         assume: { rows: { users: 'age > 0' }, unique: { users: ['email', ['a', 'b']] }, gapless: ['users.id'], arguments: (n) => n < 0 }`,
      ),
    )
    if (!found || found.problem) throw new Error('no pair')
    expect(found).toMatchObject({
      id: 'r',
      line: 1,
      expect: 'refuted',
      bound: 4,
      schema: 'create table users (id int)',
    })
    expect(found.pair).toMatchObject({ asSets: true, columns: ['id'], functions: [{ name: 'p', returns: 'boolean' }] })
    expect(found.pair.assumptions?.map((it) => (it.kind === 'arguments' ? showValue(it.condition) : it))).toEqual([
      { kind: 'rows', table: 'users', condition: 'age > 0' },
      { kind: 'unique', table: 'users', columns: ['email'] },
      { kind: 'unique', table: 'users', columns: ['a', 'b'] },
      { kind: 'gapless', table: 'users', column: 'id' },
      'truthy((least < 0))',
    ])
  })

  it.each([
    [`expects: 'refuted'`, 'unknown option `expects`'],
    [`expect: 'proved'`, "`expect` must be 'refuted'"],
    [`bound: 0`, '`bound` must be a positive whole number'],
    [`bound: Number(process.env.BOUND)`, 'known without running the code'],
    [`assume: { row: {} }`, 'unknown option `assume.row`'],
    [`assume: { gapless: ['id'] }`, "as 'table.column'"],
    [`after: 3`, '`after` must be a function'],
    [`after: () => []`, '`after` returns no query'],
    [`after: (db) => ${users}.where('id', '===', 1)`, 'invalid operator'],
  ])('rejects %s', async (option, message) => {
    const problem = await problemIn(rule(`(db: Db) => ${users}`, `(db) => ${users}`, option))
    expect(problem).toMatch(/^invalid main\.ts:1: /)
    expect(problem).toContain(message)
  })

  it('keeps a bad rule from hiding the others', async () => {
    const rules = await rulesIn(`
      defineRule({ name: 'bad', before: (db: Db) => { for (;;); }, after: (db) => ${users} })
      export default [defineRule({ name: 'good', before: (db: Db) => ${users}, after: (db) => ${users} })]
      function never() { defineRule({ name: 'unreached' }) }`)
    expect(rules.map(({ id, line, problem }) => [id, line, problem?.verdict])).toEqual([
      ['bad', 2, 'unsupported'],
      ['good', 3, undefined],
      ['unreached', 4, 'unsupported'],
    ])
  })

  it('finds rules made by a loop, a helper, an alias and a namespace, and no look-alike', async () => {
    const rules = await rulesIn(
      `import { defineRule as declare } from 'verieql'; import * as v from 'verieql'; import * as other from './other'
      const side = (db: Db) => ${users}
      const both = (name: string) => declare({ name, before: side, after: side })
      for (const op of ['a', 'b']) both(\`loop-\${op}\`)
      v.defineRule({ name: 'namespace', before: side, after: side })
      other.defineRule({ name: 'look-alike' })`,
      { others: { 'other.ts': 'export function defineRule() {}' } },
    )
    expect(rules.map(({ id, line, problem }) => [id, line, problem])).toEqual([
      ['loop-a', 4, undefined],
      ['loop-b', 4, undefined],
      ['namespace', 5, undefined],
    ])
  })

  it('reports a syntax error with its line', async () => {
    expect(await problemIn('\ndefineRule({ name: ')).toMatch(/^invalid main\.ts:2: syntax error/)
  })
})

describe('@equivalentTo', () => {
  it('takes the named function as before, and its own as after', async () => {
    const pair = await pairIn(`
      export const old = (db: Db, id: number) => ${users}.where('id', '=', id)
      /** Faster. @equivalentTo {@link old} */
      export function fast(db: Db, key: number) { return ${users}.where('id', 'in', [key]) }`)
    expect(pair).toMatchObject({ id: 'fast', line: 4, inputs: [{ name: 'id', path: [0] }] })
    expect([...showSide(pair.before), ...showSide(pair.after)]).toEqual([
      'select id from users where id = {id}',
      'select id from users where id in ({id})',
    ])
  })

  it.each(['old', 'this.old', 'Users.old', 'Users#old'])('gives methods one instance (%s)', async (name) => {
    const pair = await pairIn(`class Users {
      constructor(private db: Db, private team: number) {}
      old(age: number) { return this.${users}.where('team', '=', this.team).where('age', '=', age).execute() }
      /**
       * @equivalentTo ${name}
       */
      fast(years: number) { return this.${users}.where('age', '=', years).where('team', '=', this.team).execute() }
    }`)
    expect(pair.id).toBe('Users.fast')
    expect(pair.inputs.map(({ name: input, path }) => [input, path])).toEqual([
      ['age', [0]],
      ['this.team', undefined],
    ])
  })

  it('says so when the other function is not there', async () => {
    expect(await problemIn(`/** @equivalentTo gone */ function f(db: Db) { return ${users} }`)).toMatch(
      /^invalid .*`gone`/,
    )
  })
})

describe('what a side does with its rows', () => {
  const side = (body: string) => `async (db: Db) => { const q = ${users}; ${body} }`
  const seen = async (body: string) =>
    (await pairIn(same(side(body)))).before.paths.map((it) => [it.firstRowOnly, it.requiresRow])

  it.each([
    ['return q.execute()', false, undefined],
    ['return (await sql`select 1`.execute(db)).rows', false, undefined],
    ['return (await db.executeQuery(q.compile())).rows', false, undefined],
    ['try { return await q.execute() } catch (error) { console.log(error); throw error }', false, undefined],
    ['return q.executeTakeFirst()', true, undefined],
    ['const [row] = await q.execute(); return row', true, undefined],
    ['return q.execute().then((rows) => rows[0])', true, undefined],
    ['return q.executeTakeFirstOrThrow()', true, true],
    ['const row = await q.executeTakeFirst(); if (!row) throw new Error(); return row', true, true],
  ])('%s', async (body, firstRowOnly, requiresRow) => {
    expect(await seen(body)).toEqual([[firstRowOnly, requiresRow]])
  })

  it.each([
    'return (await q.execute()).filter((row) => row.id > 1)',
    'return (await q.execute()).map((row) => ({ key: row.id }))',
    'return (await q.execute()).length',
    'const rows = await q.execute(); rows.reverse(); return rows',
    'const rows = await q.execute(); rows.pop(); return rows',
    'const rows = await q.execute(); for (const row of rows) row.id = 0; return rows',
    'const rows = await q.execute(); rows.forEach((row) => { delete row.id }); return rows',
    'const rows = await q.execute(); shuffle(rows); return rows',
    'const rows = await q.execute(); if (rows.length > 1) throw new Error(); return rows',
    'return q.execute().catch(() => [])',
    'await q.execute()',
  ])('is unsupported on one side alone, and fine on both: %s', async (body) => {
    expect(await problemIn(rule(side('return q.execute()'), side(body)))).toMatch(/^unsupported .*processes its rows/)
    expect(await problemIn(same(side(body)))).toBeUndefined()
  })

  it('tells two treatments apart, whatever their variables are called', async () => {
    const mapped = (callback: string) => side(`return (await q.execute()).map(${callback})`)
    expect(await problemIn(rule(mapped('(a) => a.id'), mapped('({ id }) => id')))).toBeUndefined()
    expect(await problemIn(rule(mapped('(a) => a.id'), mapped('(a) => a.id + 1')))).toMatch(/processes its rows/)
  })

  it.each([
    ['await q.execute(); return q.execute()', 'runs more than one query'],
    ['await audit(db); return q', 'may run queries'],
    [`if (Math.random() < 0.5) return [{ id: 1 }]; return q.execute()`, 'something other than a query'],
  ])('is unsupported: %s', async (body, message) => {
    expect(await problemIn(same(side(body)))).toContain(message)
  })

  it('does not take null for no rows', async () => {
    const guarded = (exit: string) =>
      `(db: Db, ids: number[]) => { ${exit}; return ${users}.where('id', 'in', ids).execute() }`
    expect(await problemIn(rule(guarded(''), guarded('if (!ids.length) return []')))).toBeUndefined()
    expect(await problemIn(rule(guarded(''), guarded('if (!ids.length) return null')))).toMatch(/returns null/)
  })
})

describe('values that are not followed', () => {
  const names = async (before: string, after: string) => {
    const side = (value: string) =>
      `(db: Db, a: string, b: string) => { let v; ${value}; return ${users}.where('x', 'in', v) }`
    const pair = await pairIn(
      `import { clean, randomId } from 'library'; import random from 'slugify'; ${rule(side(before), side(after))}`,
    )
    return [...showSide(pair.before), ...showSide(pair.after)].map((line) => line.replace(/.* in /, ''))
  }

  it.each([
    ['v = [clean(a)]', 'const c = a; v = [clean(c)]', true],
    ['v = [clean(a)]', 'v = [clean(b)]', false],
    ['v = [clean(a), clean(a)]', 'const c = clean(a); v = [c, c]', false],
    ['v = [random(a), random(a)]', 'const c = random(a); v = [c, c]', true],
    ['v = [Math.random(), Math.random()]', 'const c = Math.random(); v = [c, c]', false],
    ['v = [randomId(a), randomId(a)]', 'const c = randomId(a); v = [c, c]', false],
    ['v = [a.trim().toLowerCase()]', 'v = [a.toLowerCase().trim()]', false],
    ['v = [clean(a, (x) => x + b)]', 'v = [clean(a, (y) => y + b)]', true],
    ['v = [clean(a, (x) => x + b)]', 'v = [clean(a, (x) => x + a)]', false],
    ['v = [new Date(a)]', 'const d = new Date(a); d.setDate(1); v = [d]', false],
    ['v = [a]', 'v = [a]; clean(v)', false],
    ['v = [a]', 'let c = a; clean(() => { c = b }); v = [c]', false],
  ])('%s against %s: the same is %s', async (before, after, isSame) => {
    const [left, right] = await names(before, after)
    expect(left === right).toBe(isSame)
  })

  it('include a string literal with raw text in it, which is not the same as a parameter', async () => {
    const side = (value: string) => `(db: Db, key: string) => sql\`select a -> ${value} from t\``
    const { before, after } = await pairIn(rule(side("'$.${sql.raw(key)}'"), side('${"$." + key}')))
    expect(showSide(before)).toEqual(['select a -> {the literal "$." + key + ""} from t'])
    expect(showSide(after)).toEqual(['select a -> {concat("$.", key)} from t'])
  })

  it('records what went into them', async () => {
    const { inputs } = await pairIn(same(`(db: Db, email: string) => ${users}.where('email', '=', email.normalize())`))
    expect(inputs).toMatchObject([
      { name: 'email' },
      { name: 'email.normalize()', type: 'string', computedFrom: ['email'] },
    ])
  })

  it.each([
    `${users}\n.$call(library)`,
    `${users}\n.where(library())`,
    `${users}\n.where('id', 'in', library(db))`,
    `${users}\n.orderBy(text)`,
    `${users}\n.where(sql.raw(text))`,
    `${users}\n.where(sql\`a \${library(sql\`b\`)}\`)`,
    `${users}.where((eb) =>\neb.or(library([1], (n) => eb('id', '=', n))))`,
    `{ let q = ${users};\nlibrary(() => { q = q.limit(1) }); return q }`,
    `{ let q = ${users};\nwhile (library()) q = q.where('id', '>', 1); return q }`,
    `db.updateTable('users')\n.set(library(text))`,
  ])('are unsupported at their line where they may shape the SQL: %s', async (body) => {
    expect(await problemIn(`import { library } from 'library'; ${same(`(db: Db, text: string) => ${body}`)}`)).toMatch(
      /^unsupported main\.ts:2: /,
    )
  })

  it('include a top-level variable that other code changes', async () => {
    const code = `const columns = ['id']; export function add(name: string) { columns.push(name) };`
    expect(await problemIn(code + same(`(db: Db) => db.selectFrom('users').select(columns)`))).toMatch(
      /known only at run time/,
    )
    const { before } = await pairIn(
      `const columns = ['id']; columns.push('age');` + same(`(db: Db) => db.selectFrom('users').select(columns)`),
    )
    expect(showSide(before)).toEqual(['select id, age from users'])
  })
})

describe('paths', () => {
  const filters = Array.from({ length: 30 }, (_, index) => `f${index}`)
  const type = `{ ${filters.map((name) => `${name}?: number`).join('; ')} }`

  it.each([
    ['$if', `${users}${filters.map((it) => `.$if(!!o.${it}, (q) => q.where('${it}', '=', o.${it}))`).join('')}`],
    [
      'if',
      `{ let q = ${users}; ${filters.map((it) => `if (o.${it}) q = q.where('${it}', '=', o.${it});`).join('')} return q }`,
    ],
    [
      'push',
      `${users}.where((eb) => { const all = []; ${filters.map((it) => `if (o.${it}) all.push(eb('${it}', '=', o.${it}));`).join('')} return eb.and(all) })`,
    ],
    [
      'spread',
      `${users}.where((eb) => { let all = []; ${filters.map((it) => `if (o.${it}) all = [...all, eb('${it}', '=', o.${it})];`).join('')} return eb.or(all) })`,
    ],
    ['an object', `${users}.where((eb) => eb.and(o))`],
    ['entries', `Object.entries(o).reduce((q, [key, value]) => q.where(key, '=', value), ${users})`],
  ])('are one for thirty filters written with %s', async (_, body) => {
    const { before, inputs } = await pairIn(same(`(db: Db, o: ${type}) => ${body}`))
    expect(inputs).toHaveLength(30)
    expect(showSide(before).map((line) => line.match(/f\d+ = \{o\.f\d+\}/g)?.length)).toEqual([30])
  })

  it('are two for an update with thirty optional fields, and too many for an insert', async () => {
    const { before } = await pairIn(same(`(db: Db, o: ${type}) => db.updateTable('t').set(o)`))
    const [empty, update] = showSide(before)
    expect(before.paths).toHaveLength(2)
    expect(empty).toMatch(/: throws$/)
    expect(update).toContain('f29 = case when {not(isUndefined(o.f29))} then {o.f29} else f29 end')
    expect(await problemIn(same(`(db: Db, o: ${type}) => db.insertInto('t').values(o)`))).toMatch(/optional fields/)
  })

  it('are limited', async () => {
    const body = `${users}${filters.map((it) => `.$if(!!o.${it}, (q) => q.select('${it}'))`).join('')}`
    expect(await problemIn(same(`(db: Db, o: ${type}) => ${body}`))).toMatch(
      /^unsupported .*(?:more than \d+|too many) forms/,
    )
  })

  it('cover a runtime array of any length, unless the code goes through it', async () => {
    const sideOf = async (list: string) =>
      (await pairIn(same(`(db: Db, ids: number[]) => ${users}.where('id', 'in', ${list})`))).before
    expect((await sideOf('[...ids]')).partial).toBeUndefined()
    expect((await sideOf('ids.map((id) => id + 1)')).partial).toBe(true)
  })

  it('spell out an array that may hold null', async () => {
    const { inputs } = await pairIn(same(`(db: Db, ids: (number | null)[]) => ${users}.where('id', 'not in', ids)`))
    expect(inputs).toContainEqual(expect.objectContaining({ name: 'ids[0]', mayBeNull: true, path: [0, 0] }))
  })
})
