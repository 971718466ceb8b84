// Makes the recorded calls of a chain on the real Kysely.
import type { KyselyPlugin, OperationNode, SelectQueryNode } from 'kysely'
import { Problem, unsupported } from '../../../core/problem.js'
import { placeOf } from '../../../host/project/syntax.js'
import { ALWAYS } from '../../../host/values/logic.js'
import { linksOf } from '../../../host/values/union.js'
import { type ChainStep, type CallChain, type JsValue } from '../../../host/values/value.js'
import { buildArgument, listOf, mayBeArray } from './arguments.js'
import { mergedAssignments } from './assignments.js'
import { guardedOperands, junctionOperands } from './conditions.js'
import { ValuePlaceholder } from './parts.js'
import { type ArgumentRole, roleOf } from './roles.js'
import type { Route } from './routes.js'
import { type QueryBuild, QueryFailure, type SideBuild } from './state.js'
import { templateArguments } from './templates.js'
import { kindOf, startOf } from '../chains.js'

const LARGEST_QUERY = 50_000
const MOST_STEPS = 1_000_000
const CLAUSE = /^(where|having|on)(Ref)?$/
/** These lead from Kysely's objects to JavaScript's own, such as the Function constructor. */
const FORBIDDEN = /^(?:constructor|prototype|call|apply|bind|__.*)$/

type CallStep = Extract<ChainStep, { args: unknown }>

export function createBuild(shared: SideBuild, route: Route): QueryBuild {
  const build: QueryBuild = {
    shared,
    route,
    steps: 0,
    optionalFields: 0,
    parameters: new Map(),
    argument: (value, role, operator) => buildArgument(build, value, role, operator),
    chain: (chain, role) => buildChain(build, chain, role),
  }
  return build
}

function buildChain(build: QueryBuild, chain: CallChain, role: ArgumentRole): unknown {
  let current: unknown
  /** The methods that have certainly been called. */
  const called = new Set<string>()
  const links = linksOf(chain)
  const [root] = links
  // A subquery that is built outside its callback needs something in place of the parameter that Kysely would pass.
  if (root?.step.kind === 'parameter' && !build.parameters.has(root)) {
    const { db, library } = build.shared.runtime
    build.parameters.set(root, startOf(chain) && kindOf(chain) !== 'select' ? db : library.core.expressionBuilder())
  }
  for (const link of links) {
    if (++build.steps > LARGEST_QUERY) throw unsupported('the query is too large')
    if (++build.shared.steps > MOST_STEPS) throw unsupported('the query has too many forms')
    try {
      // Which builder a chain has come to may depend on the inputs, as when a loop adds no `when` to a `case`.
      const isMissing =
        link.step.kind === 'call' && link.step.name !== undefined && isObject(current) && !(link.step.name in current)
      if (isMissing && links.some(({ when }) => when !== ALWAYS) && build.route.decide(link.when)) {
        throw new QueryFailure(`TypeError: ${link.step.name} is not a function`)
      }
      const merged = mergeClause(build, current, link, called)
      if (merged) current = merged
      else if (build.route.decide(link.when)) {
        const changes =
          link.step.kind === 'call' && link.step.name === 'set' && link.step.args.length === 1
            ? mergedAssignments(build, links, link.step.args[0])
            : undefined
        current = changes
          ? call(current, 'set', [changes])
          : buildStep(build, current, link, link === chain ? role : 'structure')
      }
      if (!build.route.isOpen(link.when) && build.route.decide(link.when) && 'name' in link.step) {
        called.add((link.step.name ?? '').replace(/Ref$/, ''))
      }
    } catch (error) {
      if (!(error instanceof Problem) || error.place || !link.node) throw error
      throw new Problem(error.verdict, error.message, placeOf(link.node))
    }
  }
  return current
}

/** Adds a `where`, `having` or `on` as guarded operands. Undefined if the step is no such thing, or does not merge. */
function mergeClause(build: QueryBuild, receiver: unknown, link: CallChain, called: ReadonlySet<string>): unknown {
  const { step } = link
  const [, clause, byReference = ''] = (step.kind === 'call' && CLAUSE.exec(step.name ?? '')) || []
  if (!clause || step.kind !== 'call') return undefined
  const has = (method: string): boolean => isObject(receiver) && method in receiver
  // A clause that holds only TRUE must mean the same as no clause.
  const isOptional =
    clause === 'where'
      ? has('clearWhere') && !has('doNothing')
      : clause === 'on'
        ? has('onRef') && called.has('on')
        : called.has('groupBy')
  if (!isOptional) return undefined
  const make = (): OperationNode => {
    const scratch = call(
      build.shared.runtime.scratch,
      `where${byReference}`,
      buildArguments(build, `where${byReference}`, step.args),
    )
    const { where } = call(scratch, 'toOperationNode', []) as SelectQueryNode
    if (!where) throw unsupported('this version of Kysely builds conditions in an unknown way')
    return where.where
  }
  return guardedOperands(build, step, link.when, make)?.reduce(
    (builder, operand) => call(builder, clause, [operand]),
    receiver,
  )
}

function buildStep(build: QueryBuild, receiver: unknown, link: CallChain, role: ArgumentRole): unknown {
  const { step } = link
  const { runtime } = build.shared
  switch (step.kind) {
    case 'db':
      return runtime.db
    case 'parameter':
      return build.parameters.get(link)
    case 'import':
      return step.name.split('.').reduce(member, runtime.library.modules.get(step.module))
    case 'get':
      return member(receiver, step.name)
    case 'template':
      return call(receiver, undefined, templateArguments(build, step.args))
    case 'new': {
      if (typeof receiver !== 'function' || !receiver.name.endsWith('Plugin'))
        throw unsupported('cannot follow this `new`')
      return runtime.watch.adopt(Reflect.construct(receiver, buildArguments(build, 'new', step.args)) as KyselyPlugin)
    }
    case 'call':
      return buildCall(build, receiver, link, step, role)
  }
}

function buildCall(build: QueryBuild, receiver: unknown, link: CallChain, step: CallStep, role: ArgumentRole): unknown {
  const { name, args } = step
  if (
    args.length === 1 &&
    role === 'condition' &&
    (name === 'and' || name === 'or') &&
    typeof receiver === 'function'
  ) {
    const operands = junctionOperands(build, name, build.route.pick(args[0]), (filter) =>
      call(receiver, 'and', [filter]),
    )
    if (operands) return call(receiver, name, [operands])
  }
  const list = args.length === 1 && role === 'listed' && name === 'join' ? build.route.pick(args[0]) : undefined
  if (mayBeArray(list) && !build.route.decide(build.shared.symbols.isKnownNullish(list))) {
    list.usage.type ??= 'array'
    return call(receiver, name, [listOf(build, list, 'in')])
  }
  const origin = link.base?.step
  const built = buildArguments(build, name ?? (origin?.kind === 'import' ? origin.name : ''), args)
  // `eb.lit` refuses what is not a number, boolean or null, and so a placeholder.
  return call(receiver, name === 'lit' && built[0] instanceof ValuePlaceholder ? 'val' : name, built)
}

function buildArguments(build: QueryBuild, name: string, args: readonly JsValue[]): unknown[] {
  const built: unknown[] = []
  args.forEach((value, index) => {
    const role = roleOf(name, index, args.length)
    built.push(build.argument(value, role, role === 'operand' ? built[1] : undefined))
  })
  return built
}

function member(holder: unknown, name: string): unknown {
  const value: unknown = FORBIDDEN.test(name) || !isObject(holder) ? undefined : Reflect.get(holder, name)
  if (value === undefined) throw unsupported(`\`${name}\` is not a part of Kysely that can be followed here`)
  return value
}

function isObject(value: unknown): value is object {
  return Object(value) === value
}

export function call(receiver: unknown, name: string | undefined, args: readonly unknown[]): unknown {
  const callee = name === undefined ? receiver : member(receiver, name)
  if (typeof callee !== 'function') throw unsupported(`\`${name ?? 'this'}\` is not a function of Kysely`)
  try {
    return Reflect.apply(callee, receiver, args)
  } catch (error) {
    if (error instanceof Problem || error instanceof QueryFailure || error instanceof RangeError) throw error
    const message = error instanceof Error ? error.message : String(error)
    // Kysely refuses with a plain Error. Anything else may be a placeholder's doing, and not what the real code does.
    const isRefusal = !(error instanceof TypeError) || args.includes(undefined) || args.includes(null)
    throw isRefusal
      ? new QueryFailure(message)
      : unsupported(`Kysely cannot take the arguments of \`${name ?? 'this call'}\`: ${message}`)
  }
}
