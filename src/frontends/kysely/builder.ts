// Kysely, as the evaluator needs to know it.
import { ts } from 'ts-morph'
import type { Dialect } from '../../core/dialect.js'
import { runQuery } from '../../host/evaluate/builders.js'
import type { Execution, Machine } from '../../host/evaluate/machine.js'
import { truthy } from '../../host/evaluate/syntax/operators.js'
import { cannotFollow } from '../../host/evaluate/unfollowed.js'
import { boundNames, findAll, isFunctionNode, methodOf, perNode } from '../../host/project/syntax.js'
import type { QueryBuilder } from '../../host/query-builder.js'
import { arrayOf, optional, plain, type Shape, UNRESOLVED } from '../../host/types/shape.js'
import { and, not } from '../../host/values/logic.js'
import { linksOf } from '../../host/values/union.js'
import { type Found, is, type Opaque, reachableFrom, type CallChain, type JsValue } from '../../host/values/value.js'
import { isRaw, kindOf } from './chains.js'
import { compiledRaw } from './compiled-raw.js'
import { mayHoldQuery, QUERY_STARTS, RUNS_QUERY } from './methods.js'
import { generatedColumn, kyselyType } from './types.js'

const DB_MEMBER = /^(?:withRecursive|withSchema|withPlugin|withoutPlugins|executeQuery|startTransaction)$/
const MODULE_FUNCTION = /^(?:ref|table|agg|any|avg|coalesce|count|countAll|jsonAgg|max|min|sum|toJson)$/
const BUILDER_METHOD =
  /^(?:where(?:Ref)?|select(?:All)?|(?:inner|left)Join|orderBy|\$if|\$call|returning(?:All)?|executeTakeFirst\w*)$/
const OPENS_TRANSACTION =
  /^(?:transaction|connection|startTransaction|savepoint|rollbackToSavepoint|releaseSavepoint|commit|rollback)$/
/** These members expose the contents of a real builder, which does not exist while the code is evaluated. */
const INSIDES =
  /^(?:sql|parameters|query|alias|dynamicReference|kind|introspection|toOperationNode|getExecutor|explain)$/

export const KYSELY_BUILDER: QueryBuilder = {
  packageName: 'kysely',
  isBuilderModule: (module) => /^kysely(?:\/helpers\/\w+)?$/.test(module),
  isDbClass: (name) => name === 'Kysely',
  shapeOfType: kyselyType,
  shapeOfConditional: generatedColumn,
  runsQuery: (method) => RUNS_QUERY.test(method),
  mayRunQuery: (name) => name.startsWith('execute'),
  resultShape,
  showsDb,
  showsBuilder: (method) => BUILDER_METHOD.test(method),
  mayHoldQuery: perNode((code: ts.Node) => mayHoldQuery(code.getText())),
  mentionsSql: perNode(mentionsSql),
  takesCondition: (method) => method === '$if',
  get: specialProperty,
  call: specialMethod,
}

const ADAPTERS: Readonly<Record<Dialect, string>> = {
  postgres: 'PostgresAdapter',
  mysql: 'MysqlAdapter',
  sqlite: 'SqliteAdapter',
}

/** Kysely on one dialect, which decides what `db.getExecutor().adapter` is an instance of. */
export function kyselyBuilderFor(dialect: Dialect): QueryBuilder {
  return {
    ...KYSELY_BUILDER,
    isInstance: (value, { step }) => {
      const isAdapterClass = step.kind === 'import' && /^(?:Postgres|Mysql|Sqlite|Mssql)Adapter$/.test(step.name)
      const isOfDb =
        is(value, 'opaque') && reachableFrom([value]).some((it) => is(it, 'chain') && it.step.kind === 'db')
      return isAdapterClass && isOfDb ? step.name === ADAPTERS[dialect] : undefined
    },
  }
}

function resultShape(query: CallChain | Opaque, method: string): Shape {
  const rows = arrayOf(() => plain('object'))
  if (method === 'executeTakeFirst') return optional(plain('object'))
  if (method === 'executeTakeFirstOrThrow') return plain('object')
  if (method !== 'executeQuery' && !(is(query, 'chain') && isRaw(query))) return rows
  return { ...plain('object'), field: (name) => (name === 'rows' ? rows : UNRESOLVED) }
}

const showsDbByName = (member: string): boolean => QUERY_STARTS.has(member) || DB_MEMBER.test(member)

/** Other libraries have `with`, `transaction` and `connection` too, so for those the code around the call decides. */
function showsDb(member: string, { node, args }: Parameters<QueryBuilder['showsDb']>[1]): boolean {
  if (member === 'fn' && args) return typeof args[0] === 'string'
  if (member === 'fn' || member === 'dynamic') return isUsedAsModule(node)
  if (!args || showsDbByName(member)) return showsDbByName(member)
  if (member === 'with')
    return (is(args[1], 'closure') && mayHoldQuery(args[1].node.getText())) || startsQueryLater(node)
  return /^(?:transaction|connection)$/.test(member) && args.length === 0 && isFollowedByCall(node)
}

/** Whether the code takes one of Kysely's functions from `x.fn` or `x.dynamic`, which may as well be a plain option. */
function isUsedAsModule(node: ts.Node): boolean {
  const { parent } = node
  const isTaken = (name: string): boolean => MODULE_FUNCTION.test(name)
  if (ts.isPropertyAccessExpression(parent) && parent.expression === node) return isTaken(parent.name.text)
  if (!ts.isVariableDeclaration(parent) && !ts.isBindingElement(parent)) return false
  if (!ts.isIdentifier(parent.name)) return boundNames(parent.name).some(isTaken)
  const variable = parent.name.text
  const isUse = (use: ts.Node): boolean =>
    ts.isPropertyAccessExpression(use) && use.expression.getText() === variable && isTaken(use.name.text)
  return findAll(ts.findAncestor(parent, isFunctionNode) ?? parent.getSourceFile(), isUse).length > 0
}

/** Whether the code uses `sql`, an expression builder or a subquery, also under a name that it was imported as. */
function mentionsSql(code: ts.Node): boolean {
  const text = code.getText()
  const alias = /\bsql\s+as\s+(\w+)/.exec(code.getSourceFile().text)?.[1] ?? 'sql'
  return new RegExp(`\\b(?:sql|${alias})\\s*[\`<.]|\\beb\\s*[.(]|\\bselectFrom\\b`).test(text)
}

function isFollowedByCall(node: ts.Node): boolean {
  return ts.isPropertyAccessExpression(node.parent) && /^(?:execute|set[A-Z])/.test(node.parent.name.text)
}

function startsQueryLater(node: ts.Node): boolean {
  for (let link = node.parent; ts.isPropertyAccessExpression(link) || ts.isCallExpression(link); link = link.parent) {
    if (QUERY_STARTS.has(methodOf(link) ?? '')) return true
  }
  return false
}

function specialProperty(machine: Machine, chain: CallChain, name: string): Found {
  if (name === 'isTransaction') return { value: machine.symbols.unknown('db.isTransaction', plain('boolean')) }
  if (name === 'then') return { value: undefined }
  return INSIDES.test(name) ? { value: cannotFollow(machine) } : undefined
}

function specialMethod(machine: Machine, chain: CallChain, name: string, args: readonly JsValue[]): Found {
  const [first, second] = args
  switch (name) {
    case '$call':
      return { value: machine.call(first, [chain]) }
    case '$if':
      return {
        value: machine.branch(
          truthy(machine, first),
          () => machine.call(second, [chain]),
          () => chain,
        ),
      }
    case 'executeQuery':
      return {
        value: machine.each(first, (query) => {
          const runnable = is(query, 'chain') || is(query, 'opaque') ? query : cannotFollow(machine, [query])
          return runQuery(machine, runnable, name, chain)
        }),
      }
    case 'raw':
      if (chain.step.kind !== 'import' || chain.step.name !== 'CompiledQuery') break
      return { value: compiledRaw(machine, first, second) }
    case 'compile':
    case 'withTables':
      return { value: chain }
    case 'withPlugin':
      return leavesQueriesAlone(machine, first) ? { value: chain } : undefined
    case 'destroy':
      return { value: undefined }
  }
  if (name.startsWith('rollback')) noteRollback(machine)
  if (RUNS_QUERY.test(name)) return { value: execute(machine, chain, name, first) }
  return INSIDES.test(name) ? { value: cannotFollow(machine, [chain]) } : undefined
}

/** `execute` runs a query, or else opens or closes a transaction, which is treated as the `db` that it came from. */
function execute(machine: Machine, chain: CallChain, method: string, argument: JsValue): JsValue {
  const opening = linksOf(chain).find(({ step }) => step.kind === 'call' && OPENS_TRANSACTION.test(step.name ?? ''))
  if (opening) return argument === undefined ? opening.base : machine.call(argument, [opening.base])
  const executor = machine.narrow(argument)
  return runQuery(machine, chain, method, method === 'execute' && is(executor, 'chain') ? executor : undefined)
}

function noteRollback(machine: Machine): void {
  const { executions, caveats } = machine.trace
  const hasWritten = ({ query, when, fails }: Execution): boolean =>
    kindOf(query) !== 'select' && machine.isPossible(and(when, not(fails)))
  if (executions.some(hasWritten)) caveats.push(machine.problem('cannot follow a write that is rolled back'))
}

/** Whether it is a plugin of the project's own that hands every query back as it is, such as one that only logs. */
function leavesQueriesAlone(machine: Machine, plugin: JsValue): boolean {
  const object = machine.narrow(plugin)
  if (!is(object, 'object')) return false
  const handsBack = (method: string, field: string): boolean => {
    const given = machine.opaque('cannot follow a plugin that looks at the query or its rows')
    const args = machine.object([
      [field, given],
      ['queryId', machine.object()],
    ])
    return machine.narrow(machine.call(machine.get(object, method), [args], object)) === given
  }
  const { reach, trace } = machine
  const thrownBefore = trace.thrown.length
  const keepsRows = handsBack('transformResult', 'result')
  // The plugin sees the rows only after the query is sent, so what it throws cannot stop the query.
  if (!keepsRows || machine.reach !== reach)
    trace.caveats.push(machine.problem('cannot follow what this plugin does to the rows'))
  trace.thrown.length = thrownBefore
  machine.reach = reach
  return handsBack('transformQuery', 'node')
}
