// The evaluator by itself, with a made-up query builder: `store.table('users').keep('age', 18).fetch()`.
import { describe, expect, it } from 'vitest'
import { createMachine } from '../../src/host/evaluate/evaluator.js'
import { type EvaluationSettings, WHOLE_PROGRAM } from '../../src/host/evaluate/settings.js'
import { truthy } from '../../src/host/evaluate/syntax/operators.js'
import { SourceProject } from '../../src/host/project/project.js'
import { SourceReader } from '../../src/host/project/reader.js'
import type { QueryBuilder } from '../../src/host/query-builder.js'
import { arrayOf, plain } from '../../src/host/types/shape.js'
import { Describer } from '../../src/host/values/describe.js'
import { ALWAYS } from '../../src/host/values/logic.js'
import { linksOf } from '../../src/host/values/union.js'
import { is, type JsValue } from '../../src/host/values/value.js'

const TINY: QueryBuilder = {
  packageName: 'tiny',
  isBuilderModule: (module) => module === 'tiny',
  isDbClass: (name) => name === 'Store',
  shapeOfType: (name) => plain(name === 'Store' ? 'db' : 'builder'),
  runsQuery: (method) => method === 'fetch',
  mayRunQuery: (name) => name.startsWith('fetch'),
  resultShape: () => arrayOf(() => plain('object')),
  showsDb: (member) => member === 'table',
  showsBuilder: (method) => method === 'keep',
  mayHoldQuery: (code) => /\b(?:table|keep|fetch)\(/.test(code.getText()),
  mentionsSql: (code) => /\bkeep\(/.test(code.getText()),
  takesCondition: (method) => method === 'when',
  call: (machine, chain, method, [test, then]) =>
    method === 'when'
      ? {
          value: machine.branch(
            truthy(machine, test),
            () => machine.call(then, [chain]),
            () => chain,
          ),
        }
      : undefined,
}

/** A chain as code, with a step that is conditional in brackets. */
function show(value: JsValue): string {
  const describer = new Describer(ALWAYS)
  if (is(value, 'opaque')) return value.problem.message
  if (is(value, 'lambda')) return `it => ${show(value.body)}`
  if (!is(value, 'chain')) return describer.value(value)
  const steps = linksOf(value).map(({ step, when }) => {
    if (step.kind === 'import' || step.kind === 'get') return step.name
    if (!('args' in step)) return step.kind === 'db' ? 'db' : 'it'
    const call = `${step.name ? `.${step.name}` : ''}(${step.args.map(show).join(', ')})`
    return when === ALWAYS ? call : `[${describer.condition(when)}: ${call}]`
  })
  return steps.join('')
}

/** Calls `main` with unknown arguments. */
function run(code: string, settings: Partial<EvaluationSettings> = {}) {
  const text = `import { Store, lower, type Filter } from 'tiny'\n${code}`
  const files = { read: (path: string) => (path === '/main.ts' ? text : undefined), folders: () => [] }
  const project = new SourceProject(new SourceReader(files), TINY)
  const file = project.parse('/main.ts')
  const machine = createMachine(project, file)
  machine.settings = { ...WHOLE_PROGRAM, ...settings }
  const main = machine.get(machine.resolve({ kind: 'module', container: file }), 'main')
  if (!is(main, 'closure')) throw new Error('no function `main`')
  const args = machine.annotations
    .parameters(main.node)
    .map((shape, index) => machine.symbols.value(`arg${index}`, shape))
  const returned = show(machine.narrow(machine.call(main, args)))
  const { executions, caveats } = machine.trace
  return { returned, sent: executions.map(({ query }) => show(query)), caveats: caveats.map(({ message }) => message) }
}

const main = (parameters: string, body: string) => `export async function main(${parameters}) { ${body} }`

describe('a query builder', () => {
  it.each([
    ['a type', main('store: Store', `return store.table('users').fetch()`)],
    ['its class', `const store = new Store(); ${main('', `return store.table('users').fetch()`)}`],
    ['a subclass', `class Mine extends Store {}; ${main('', `return new Mine().table('users').fetch()`)}`],
    ['a method', main('store', `return store.table('users').fetch()`)],
  ])('has a `db` that is known by %s', (_, code) => {
    expect(run(code)).toEqual({ sent: ['db.table("users")'], returned: '(result).fetch()', caveats: [] })
  })

  it('is followed through helpers, branches, callbacks and its own exports', () => {
    const code = `const named = (query, name) => query.any((it) => it.keep(lower('name'), name))
      ${main('store: Store, old: boolean, name: string', `const query = store.table('users').when(old, (it) => it.keep('age', 60 + 5)); await named(query, name).fetch()`)}`
    expect(run(code).sent).toEqual([
      'db.table("users")[truthy(arg1): .keep("age", 65)].any(it => it.keep(lower("name"), arg2))',
    ])
  })

  it("passes one query's rows to the next", () => {
    const body = `const rows = await store.table('users').fetch(); await store.table('posts').keep('n', rows.length).fetch()`
    expect(run(main('store: Store', body)).sent).toEqual([
      'db.table("users")',
      'db.table("posts").keep("n", (result).fetch().length)',
    ])
  })

  it('is not guessed at where it comes from elsewhere', () => {
    expect(run(main('query: Filter', 'await query.fetch()')).sent).toEqual([
      '`arg0` is a builder or SQL fragment that comes from elsewhere',
    ])
  })

  it("gives no meaning to another library's methods", () => {
    expect(run(main('db', `await db.selectFrom('users').execute()`)).sent).toEqual([])
  })

  it('takes a promise for a condition that holds', () => {
    const body = `const isOld = async () => false; return store.table('users').when(isOld(), (it) => it.keep('age', 65))`
    expect(run(main('store: Store', body))).toMatchObject({
      returned: 'db.table("users").keep("age", 65)',
      caveats: ['cannot follow `isOld()`, whose promise is not awaited'],
    })
  })
})

describe('settings', () => {
  it('choose whether a loop of queries is unrolled or summarized', () => {
    const code = main(
      'store: Store, ids: number[]',
      `for (const id of ids) await store.table('users').keep('id', id).fetch()`,
    )
    const query = (index: number | string) => `db.table("users").keep("id", arg1[${index}])`
    expect(run(code).sent).toEqual([0, 1, 2].map(query))
    expect(run(code, { limits: { ...WHOLE_PROGRAM.limits, loops: 'summarize' } }).sent).toEqual([query('i')])
  })

  it('choose which calls are followed', () => {
    const code = `const least = () => 18; ${main('', 'return least()')}`
    const skipsCall = ({ node }: { node: { getText(): string } }) => node.getText() === '() => 18'
    expect(run(code).returned).toBe('18')
    expect(run(code, { slice: { ...WHOLE_PROGRAM.slice, skipsCall } }).returned).toBe('least()')
  })
})

it.each([
  ['const makers = [() => 7]; return makers[0]()', '7'],
  ['return [1, 2, 3].findLast((it) => it < 3)', '2'],
  ['let i = 0; const list = [0, 0]; list[i] = ++i; const [value] = list; return value', '1'],
  ['const list = [1, 2]; list.forEach((it, i) => { list[i] = it * 2 }); return list[1]', '4'],
  ['const store = { async find() { return 3 } }; return await store.find()', '3'],
  ['const isOld = async () => true; const pending = isOld(); return (await pending) ? 1 : 2', '1'],
])('computes %s', (body, value) => {
  expect(run(main('', body))).toEqual({ returned: value, sent: [], caveats: [] })
})
