// Makes the two functions of a rule into the parts of a Pair.
import type { Assumption, Pair, Side } from '../../../core/pair/pair.js'
import { invalid, type Place, Problem } from '../../../core/problem.js'
import { InputCollector } from '../build/inputs.js'
import type { KyselyRuntime } from '../build/state.js'
import { buildSide } from '../build/side.js'
import { asProblem, type Callable } from '../../../host/evaluate/evaluator.js'
import { type Machine, type Trace } from '../../../host/evaluate/machine.js'
import { truthy } from '../../../host/evaluate/syntax/operators.js'
import { labelsOf, relabel } from '../../labels.js'
import { nameOf, parametersOf, placeOf } from '../../../host/project/syntax.js'
import { and } from '../../../host/values/logic.js'
import { DB } from '../../../host/values/symbols.js'
import { is, type JsValue, type UnknownValue } from '../../../host/values/value.js'
import { optional, type Shape, UNRESOLVED } from '../../../host/types/shape.js'
import { writtenWhole } from '../queries/whole-rows.js'
import { columnsOf, withSources } from './fields-read.js'
import { checkTreatments, runSide, type SideRun } from './run-side.js'

export interface RuleSides {
  readonly before: Callable
  readonly after: Callable
  /** False for methods and the like, which find their `db` elsewhere than in their first parameter. */
  readonly takesDb: boolean
  /** The test that the arguments are assumed to pass. */
  readonly assumed?: JsValue
}

type PairParts = Pick<Pair, 'inputs' | 'before' | 'after' | 'columns'> & { readonly assumptions: readonly Assumption[] }

/** An import that is certain to fail is the rule's error if the SQL depends on it, or the rule cannot be followed. */
export function partsOfPair(runtime: KyselyRuntime, machine: Machine, sides: RuleSides, place: Place): PairParts {
  const traces: Trace[] = []
  const brokenImport = (isUsed: (name: string) => boolean): Problem | undefined =>
    traces
      .flatMap(({ unresolvedImports }) => [...unresolvedImports])
      .flatMap(([name, fault]) => (isUsed(name) && fault()) || [])[0]
  let built: ReturnType<typeof buildPair>
  try {
    built = buildPair(runtime, machine, sides, place, traces)
  } catch (error) {
    throw (error instanceof Problem ? brokenImport(() => true) : undefined) ?? error
  }
  const keys = withSources(built.unknowns).map(({ key }) => `${key}.`)
  const problem = brokenImport((name) => keys.some((key) => key.startsWith(`${name}.`)))
  if (problem) throw problem
  return built.parts
}

/** Adds the trace of each run to `traces`, even if the run fails. */
function buildPair(
  runtime: KyselyRuntime,
  machine: Machine,
  sides: RuleSides,
  place: Place,
  traces: Trace[],
): { parts: PairParts; unknowns: UnknownValue[] } {
  const { symbols, node } = machine

  symbols.forget((key) => key.includes('arguments[') || key.includes('…'))
  const { args, labels } = argumentsOf(machine, sides)
  const inputs = new InputCollector()
  const run = (name: 'before' | 'after'): SideRun & { readonly place: Place } => {
    const { callee } = sides[name]
    if (!is(callee, 'closure') && !(is(callee, 'native') && callee.call)) {
      if (is(callee, 'opaque')) throw callee.problem
      if (!is(callee, 'unknown')) throw invalid(`\`${name}\` must be a function`, place)
      throw machine.problem(`cannot find the code of \`${name}\`, which is \`${callee.key}\``, node)
    }
    const at = is(callee, 'closure') ? callee.node : node
    machine.node = at
    try {
      // A side may change its arguments in place, so each gets its own.
      return { ...runSide(machine, sides[name], args(), name, runtime.dialect), place: placeOf(at) }
    } catch (error) {
      throw asProblem(error, machine.node)
    } finally {
      traces.push(machine.trace)
    }
  }
  const [before, after] = [run('before'), run('after')]
  checkTreatments(before, after)
  const [old = [], whole = []] = [before, after].map(({ branches }) => writtenWhole(branches.map(({ query }) => query)))
  if (whole.length > old.length)
    throw machine.problem('`after` writes every field of an argument, which may hold more than its type declares', node)

  const assumptions: Assumption[] = []
  if (sides.assumed !== undefined) {
    machine.restart()
    const holds = truthy(machine, machine.call(sides.assumed, args().slice(sides.takesDb ? 1 : 0)))
    traces.push(machine.trace)
    if (machine.trace.caveats[0]) throw machine.trace.caveats[0]
    assumptions.push({ kind: 'arguments', condition: inputs.condition(and(machine.reach, holds)) })
  }
  const limit = machine.trace.bound
  const sideOf = (ran: typeof before): Side => {
    const bound = sides.assumed === undefined ? ran.bound : and(ran.bound, limit)
    return { ...buildSide(runtime, { ...ran, symbols, inputs, bound }), ...(ran.loopsOverRows && { partial: true }) }
  }
  const parts = { before: sideOf(before), after: sideOf(after), assumptions }
  const listed = inputs.list(parts)
  const fields = before.fields && after.fields && [...new Set([...before.fields, ...after.fields])]
  const columns = fields && columnsOf(runtime, fields, parts.before)
  return {
    parts: { ...relabel({ inputs: listed, ...parts }, labelsOf(listed, labels)), ...(columns && { columns }) },
    unknowns: listed.flatMap(({ name }) => inputs.find(name) ?? []),
  }
}

function argumentsOf(machine: Machine, sides: RuleSides): { args: () => JsValue[]; labels: Map<string, string> } {
  const { annotations, symbols } = machine
  const nodes = [sides.before.callee, sides.after.callee].flatMap((callee) =>
    is(callee, 'closure') ? [callee.node] : [],
  )
  const [own = [], other = []] = nodes.map((node) => annotations.parameters(node))
  const isOpenEnded = nodes.some((node) =>
    parametersOf(node).some((it) => it.dotDotDotToken && !annotations.declared(it).tuple),
  )
  if (
    isOpenEnded &&
    nodes.every((node) => parametersOf(node).at(-1)?.dotDotDotToken && annotations.parameters(node).length <= 1)
  ) {
    throw machine.problem('cannot tell how many arguments the rule takes')
  }
  const shapes = Array.from(
    { length: Math.max(own.length, other.length, sides.takesDb ? 1 : 0) },
    (_, index): Shape => {
      const [declared, fallback = UNRESOLVED] = [own[index], other[index]]
      if (declared?.guess && !fallback.guess) return declared.mayBeUndefined ? optional(fallback) : fallback
      return declared ?? fallback
    },
  )
  const offset = sides.takesDb ? 1 : 0
  const labels = new Map<string, string>()
  shapes.slice(offset).forEach((_, index) => {
    const names = nodes
      .map((node) => parametersOf(node)[index + offset])
      .map((it) => (it && !it.dotDotDotToken ? nameOf(it) : undefined))
    labels.set(`arguments[${index}]`, names.find((name) => name !== undefined) ?? '')
  })
  const [first = UNRESOLVED] = shapes
  const db = first.guess || first.type === 'db' ? DB : symbols.value('db', first)
  const args = (): JsValue[] => {
    symbols.renewContainers()
    const rest = shapes
      .slice(offset)
      .map((shape, index) => symbols.value(`arguments[${index}]`, shape, { path: [index] }))
    return sides.takesDb ? [db, ...rest] : rest
  }
  return { args, labels }
}
