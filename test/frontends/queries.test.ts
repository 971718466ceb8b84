import { describe, expect, it } from 'vitest'
import { mayHoldQuery, mayHoldRule } from '../../src/frontends/kysely/methods.js'
import { extractorFor, MAIN, queriesIn, showSide } from './support/project.js'
import { alignQueries } from '../../src/frontends/labels.js'
import type { ExtractedQuery } from '../../src/frontends/extractor.js'

function shown(query: ExtractedQuery): string[] {
  return query.problem ? [`problem: ${query.problem.message}`] : showSide(query.side)
}

async function sqlIn(code: string, others?: Record<string, string>): Promise<string[]> {
  return (await queriesIn(code, { others })).flatMap(shown)
}

describe('queries', () => {
  it('lists each outermost query, by function and place', async () => {
    const queries = await queriesIn(`
      class Users {
        constructor(private store: { db: Db }) {}
        async remove(id: number, trx?: Db) {
          const db = trx ?? this.store.db
          await db.deleteFrom('bans').where('user_id', 'in', db.selectFrom('users').select('id')).execute()
          await db.with('a', (q) => q.selectFrom('users').select('id')).updateTable('users').set({ id }).execute()
        }
        count = () => sql\`select count(*) from users\`.execute(this.store.db)
      }
      app.get('/users', async (request) => request.db.selectFrom('users').selectAll().execute())
      export default (context) => ({ add: () => context.db.insertInto('users').defaultValues().execute() })`)
    expect(queries.map(({ id, line, kind, problem }) => [id, line, kind, problem])).toEqual([
      ['main.ts#Users.remove', 6, 'delete', undefined],
      ['main.ts#Users.remove#2', 7, 'update', undefined],
      ['main.ts#Users.count', 9, 'select', undefined],
      ['main.ts#get(/users)', 11, 'select', undefined],
      ['main.ts#add', 12, 'insert', undefined],
    ])
  })

  it('gives a query to the function that builds it, wherever it starts and runs', async () => {
    const helpers = `export const base = (db) => db.selectFrom('t'); export async function page(q, n) { return q.limit(n).execute() }
      export async function own(db) { return db.selectFrom('other').selectAll().execute() }`
    const code = `import { base, page, own } from './helpers'
      export async function list(db: Db, size: number) { await own(db); return page(base(db).select('a').where('b', '=', 1), size) }`
    expect(await sqlIn(code, { 'helpers.ts': helpers })).toEqual(['select a from t where b = {1} limit {arguments[0]}'])
  })

  it('lists each run of a shared builder, and one that is only returned', async () => {
    expect(
      await sqlIn(`
        async function both(db: Db) { const q = db.selectFrom('t'); await q.select('a').execute(); await q.select('b').execute() }
        const builder = (db: Db) => ({ query: db.selectFrom('t').select('c') })`),
    ).toEqual(['select a from t', 'select b from t', 'select c from t'])
  })

  it('puts a correlated subquery that a helper returns over its outer table', async () => {
    expect(
      await sqlIn(`export const hasOrder = (eb: ExpressionBuilder<any, 'users'>) =>
        eb.exists(eb.selectFrom('orders').select('id').whereRef('user_id', '=', 'users.id'))`),
    ).toEqual(['select exists (select id from orders where user_id = users.id) as value from users'])
  })

  it('follows a transaction wrapper whose plugin leaves queries alone, and no other', async () => {
    const wrapper = (transform: string) => `
      class Guard { transformQuery(args) { return ${transform} } }
      class Store { db: Db; run(work) { return this.db.withPlugin(new Guard()).transaction().execute((trx) => work(trx)) } }
      export const clear = (store: Store) => store.run((trx) => trx.deleteFrom('t').execute())`
    expect(await sqlIn(wrapper('args.node'))).toEqual(['delete from t'])
    expect(await sqlIn(wrapper('{ ...args.node, where: undefined }'))).toEqual([expect.stringMatching(/^problem: /)])
  })

  it('keeps the tests on arguments that lead to a query, and drops those on unrelated results', async () => {
    expect(
      await sqlIn(`import { allowed } from 'library'
        export async function f(db: Db, ids: number[]) {
          if (!(await allowed())) throw new Error()
          if (ids.length === 0) return []
          return db.selectFrom('t').select('a').where('id', 'in', ids).execute()
        }`),
    ).toEqual([
      'if (0 < length(arguments[0])): select a from t where id in ({...arguments[0]})',
      'if not((0 < length(arguments[0]))): skips',
    ])
  })

  it('takes a query in a loop for any iteration', async () => {
    expect(
      await sqlIn(`export async function f(db: Db) {
        let after
        while (true) {
          const rows = await db.selectFrom('t').select('id').$if(after !== undefined, (q) => q.where('id', '>', after)).execute()
          if (rows.length === 0) break
          after = rows.at(-1).id
        }
        for (const table of ['a', 'b']) await db.deleteFrom(table).execute()
      }`),
    ).toEqual([
      expect.stringMatching(/^select id from t where <not\(isUndefined\((.+)\)\): id > \{\1\}>$/),
      expect.stringMatching(/^if .*iteration.*: delete from a$/),
      expect.stringMatching(/^if .*iteration.*: delete from b$/),
    ])
  })

  it('lists a query that it cannot follow, with the cause', async () => {
    expect(
      await sqlIn(`import { paginate } from 'library'
        export const a = (db: Db) => paginate(db.selectFrom('t').where('id', 'in', db.selectFrom('u').select('id')))
        export function b(db: Db) { for (;;); return db.selectFrom('t').selectAll() }`),
    ).toEqual([
      expect.stringMatching(/^problem: cannot follow `paginate/),
      expect.stringMatching(/^problem: .*too many steps/),
    ])
  })

  it('gives up on a costly helper that only computes a value, and still notices a change in it', async () => {
    const code = (end: string) => `
      function depth(node) { return node ? Math.max(depth(node.left), depth(node.right)) + ${end} : 0 }
      export const f = (db: Db, tree) => db.selectFrom('t').select('a').where('a', '=', depth(tree)).execute()`
    const [one, other] = [await sqlIn(code('1')), await sqlIn(code('2'))]
    expect(one).toEqual([expect.stringMatching(/^select a from t where a = \{.*depth@\w+\(arguments\[0\]/)])
    expect(other).not.toEqual(one)
  })

  it('samples a query with very many forms, with every selection in some path', async () => {
    const names = Array.from({ length: 30 }, (_, index) => `c${index}`)
    const extractor = await extractorFor(
      `export const f = (db: Db, o) => db.selectFrom('t').select('id')${names.map((it) => `.$if(o.${it}, (q) => q.select('${it}'))`).join('')}`,
    )
    const [query] = extractor.queries(MAIN, { sample: (line) => line === 1 }).queries
    if (!query || query.problem) throw new Error('no side')
    expect(query.side.partial).toBe(true)
    expect(query.side.paths.length).toBeLessThan(50)
    expect(shown(query)[0]).toContain(names.join(', '))
  })
})

describe('two versions of a function', () => {
  const version = async (parameters: string, first: string, value: string) => {
    const queries = await queriesIn(`export async function f(db: Db, ${parameters}) {
      const found = await db.selectFrom('users').select('id')${first}.execute()
      return db.selectFrom('t').select('a').where('b', '=', ${value}).where('id', 'in', found.map((row) => row.id)).execute()
    }`)
    const last = queries.at(-1)
    if (!last || last.problem) throw new Error('no side')
    return last
  }

  it("have equal sides whatever things are called, and whatever an earlier query's SQL is", async () => {
    const [old, now] = [
      await version('o: { a: string }', '', 'o.a'),
      await version('{ a: renamed }: { a: string }', '.distinct()', 'renamed'),
    ]
    expect(now.side).toEqual(old.side)
  })

  it("share their inputs, under the code's own names", async () => {
    const aligned = alignQueries(
      await version('a: string, b: string', '', 'a'),
      await version('x: string, y: string', '', 'y'),
    )
    expect(aligned.inputs.flatMap(({ name, path }) => (path ? [[name, path]] : []))).toEqual([
      ['a', [0]],
      ['y', [1]],
    ])
    expect(showSide(aligned.after)[0]).toContain('b = {y}')
  })
})

describe('statements', () => {
  it('lists what a function sends, in order, with whether it always does', async () => {
    const extractor = await extractorFor(`
      const stamp = (table) => table.addColumn('at', 'date')
      export async function up(db: Db) {
        await db.schema.createTable('t').$call(stamp).execute()
        const row = await db.selectFrom('t').selectAll().executeTakeFirst()
        if (row) await sql\`drop table t\`.execute(db)
        await (await import('library')).migrate(db)
      }`)
    const [call] = extractor.statements(MAIN, 'up').calls
    expect(call?.statements.map((it) => [it.line, it.always, it.problem ? 'problem' : showSide(it.side)[0]])).toEqual([
      [4, true, 'create table t (at date)'],
      [5, true, 'select * from t'],
      [6, false, 'drop table t'],
      [7, true, 'problem'],
    ])
  })
})

describe('the text tests', () => {
  it('pass only files that can hold a rule or a query', () => {
    expect(['defineRule(x)', '/** @equivalentTo f */', 'rule'].map(mayHoldRule)).toEqual([true, true, false])
    expect(['selectFrom("t")', 'base()\n  .where(x)', 'q.executeTakeFirst()', 'select(x)'].map(mayHoldQuery)).toEqual([
      true,
      true,
      true,
      false,
    ])
  })
})
