// Lists a file's queries by calling each of its functions with unknown arguments.
import { ts } from 'ts-morph'
import { type Problem, unsupported } from '../../../core/problem.js'
import type { Workbench } from '../build/session.js'
import { asProblem, createMachine, memberOfClass } from '../../../host/evaluate/evaluator.js'
import { closureOf } from '../../../host/evaluate/functions.js'
import { innerScope, type Machine } from '../../../host/evaluate/machine.js'
import { forgetChanges } from '../../../host/evaluate/unfollowed.js'
import type { ExtractedQuery, Origins, QueryKind, QueryOptions, Translation } from '../../extractor.js'
import { mayHoldQuery, QUERY_STARTS } from '../methods.js'
import type { Project } from '../../../host/project/project.js'
import {
  boundNames,
  contains,
  enclosingName,
  findAll,
  isFunctionNode,
  lineAt,
  methodOf,
  nameOf,
  parametersOf,
  placeOf,
} from '../../../host/project/syntax.js'
import { ALWAYS } from '../../../host/values/logic.js'
import { type Closure, type Condition, is, type Value } from '../../../host/values/value.js'
import { plain, type Shape } from '../../../host/types/shape.js'
import { entriesOf, type Entry, isSite, sitesIn } from './entries.js'
import { asStatement, isWhole } from './fragments.js'
import { computedValues, recipeOf } from './recipe.js'
import { translate } from './translate.js'
import { isDiscarded } from './uses.js'
import { kindOf } from '../chains.js'
import { EXPRESSION_BUILDER } from '../types.js'
import { settingsForQueriesIn } from './settings.js'
import { isCounted, isCountedKind } from '../write-counts.js'

interface Found {
  readonly anchor: ts.Node
  readonly end: ts.Node
  readonly kind: QueryKind
  readonly sites: readonly ts.Node[]
  readonly isFragment: boolean
  readonly result: (Translation & Origins) | { readonly problem: Problem }
}

/** What the code around a closure leaves to it. */
interface Surroundings {
  readonly depth: number
  readonly reach: Condition
  readonly bound: Condition
  readonly parameters: ReadonlyMap<string, string>
  readonly siblings: readonly Closure[]
}

const TOP: Surroundings = { depth: 0, reach: ALWAYS, bound: ALWAYS, parameters: new Map(), siblings: [] }

export class Scan {
  private readonly found: Found[] = []
  private readonly failures: { readonly focus: ts.Node; readonly problem: Problem }[] = []

  constructor(
    private readonly bench: Workbench,
    private readonly project: Project,
    private readonly options: QueryOptions,
  ) {}

  queriesOf(file: ts.SourceFile, path: string): ExtractedQuery[] {
    const units = findAll(file, (node) => isUnit(node) && mayHoldQuery(node.getText()))
    for (const unit of units) this.scanUnit(unit)

    const whole = new Set(this.found.flatMap(({ isFragment, sites }) => (isFragment ? [] : sites)))
    const listed = this.found.filter(({ isFragment, anchor }) => !isFragment || !whole.has(anchor))
    const covered = new Set(listed.flatMap(({ sites }) => sites))
    const missed = findAll(file, isSite).filter((site) => !covered.has(site))
    for (const site of missed.filter(
      (inner) =>
        !missed.some(
          (outer) =>
            outer !== inner && contains(statementOf(outer), inner) && outer.pos <= inner.pos && isBefore(outer, inner),
        ),
    )) {
      const problem =
        this.failures.findLast(({ focus }) => contains(focus, site))?.problem ??
        unsupported('cannot follow the code to this query', placeOf(site))
      const kind = QUERY_STARTS.get(methodOf(site) ?? '') ?? (/`\s*select\b/i.test(site.getText()) ? 'select' : 'other')
      listed.push({ anchor: site, end: site, kind, sites: [site], isFragment: false, result: { problem } })
    }

    const counts = new Map<string, number>()
    listed.sort((left, right) => left.anchor.getStart() - right.anchor.getStart() || left.end.end - right.end.end)
    return listed.map(({ anchor, end, kind, result }) => {
      const enclosing = enclosingName(anchor)
      const place = (counts.get(enclosing) ?? 0) + 1
      counts.set(enclosing, place)
      const lines = {
        line: lineAt(anchor, anchor.getStart()),
        endLine: lineAt(end, Math.max(anchor.end, statementOf(end).end)),
      }
      return {
        id: `${path}#${enclosing}${place > 1 ? `#${place}` : ''}`,
        file: file.fileName,
        enclosing,
        place,
        ...lines,
        kind,
        ...result,
      }
    })
  }

  private scanUnit(unit: ts.Node): void {
    const machine = createMachine(this.project, unit)
    const { parent } = unit
    let self: Value
    this.run(
      machine,
      unit,
      TOP,
      () => {
        if (ts.isFunctionDeclaration(unit)) return closureOf(machine, unit, innerScope())
        if (ts.isClassElement(unit) && ts.isClassLike(parent)) {
          const member = memberOfClass(machine, unit, parent)
          self = member.self
          return member.callee
        }
        const scope = innerScope()
        if (ts.isExportAssignment(unit)) return machine.evaluate(unit.expression, scope)
        if (ts.isStatement(unit)) machine.execute(unit, scope)
        return machine.array([...scope.variables.values()].map((cell) => cell.value))
      },
      () => self,
    )
  }

  /** Runs some code, lists its queries, and then runs each closure in it that nothing called. */
  private run(machine: Machine, focus: ts.Node, around: Surroundings, code: () => Value, self?: () => Value): void {
    machine.node = focus
    machine.settings = settingsForQueriesIn(machine, focus)
    machine.restart(around.reach)
    machine.trace.bound = around.bound
    machine.epoch = around.depth > 1 ? ` in callback ${around.depth - 1}` : ''
    let returned: Value
    try {
      around.siblings.forEach(({ node, scope }, index) =>
        forgetChanges(machine, node, scope, `callback ${nameOf(node) ?? index + 1}`),
      )
      returned = code()
    } catch (error) {
      this.failures.push({ focus, problem: asProblem(error, machine.node) })
      machine.trace.terms.length = 0
      machine.symbols.renewBudget()
    }
    const { trace } = machine
    for (const entry of entriesOf(machine, focus, { when: machine.reach, value: returned })) {
      this.found.push(this.translated(machine, entry, around))
    }

    const uncalled = trace.closures.filter(({ value: { node } }) => contains(focus, node) && !trace.called.has(node))
    const closures = [...new Map(uncalled.map((closure) => [closure.value.node, closure])).values()]
    const siblings = [...around.siblings, ...closures.map(({ value }) => value)]
    for (const { when, value: closure } of closures) {
      if (!mayHoldQuery(closure.node.getText())) continue
      machine.inherited = trace.replaced
      const parameters = new Map(around.parameters)
      const inner = { depth: around.depth + 1, reach: when, bound: trace.bound, parameters, siblings }
      this.run(machine, closure.node, inner, () => {
        const receiver = self?.() ?? ownerOf(machine, closure)
        return machine.call(closure, unknownArguments(machine, closure, inner.depth, parameters), receiver)
      })
    }
  }

  private translated(machine: Machine, entry: Entry, around: Surroundings): Found {
    const { symbols } = machine
    const { anchor, end, bound } = entry
    const { sample } = this.options
    const queries = entry.branches.map(({ query }) => query)
    const isFragment = !entry.isExecuted && queries.some((query) => is(query, 'term') && !isWhole(query))
    const kind: QueryKind = queries.map(kindOf).find((it) => it !== 'other') ?? (isFragment ? 'select' : 'other')
    const head = { anchor, end, kind, isFragment, sites: sitesIn(queries) }
    try {
      if (entry.problem) throw entry.problem
      if (!entry.isExecuted && isDiscarded(anchor))
        throw unsupported('this query is built, and never run', placeOf(anchor))
      const branches = entry.branches.map(({ query, ...branch }) => ({
        ...branch,
        query: isFragment && is(query, 'term') ? asStatement(query, symbols.tablesInScope, this.bench.dialect) : query,
      }))
      const place = { file: anchor.getSourceFile().fileName, line: lineAt(anchor, anchor.getStart()) }
      const thrown = [{ when: entry.thrown, value: 'the code throws before it gets to the query' }]
      const isSampled = typeof sample === 'function' ? sample(place.line) : sample
      const request = { symbols, place, branches, thrown, bound, sample: isSampled }
      const translation = translate(this.bench, request, around.parameters)
      const recipe = isSampled && translation.side.partial ? recipeOf(request) : undefined
      const computed = computedValues(symbols, translation.inputs, recipe?.unknowns)
      const counted = isCountedKind(kind) && isCounted(statementOf(end))
      const origins = { computed, ...(recipe && { recipe: recipe.digest }), ...(counted && { counted }) }
      return { ...head, result: { ...translation, ...origins } }
    } catch (error) {
      return { ...head, result: { problem: asProblem(error, anchor) } }
    }
  }
}

/** A piece of code that is evaluated on its own: a member of a class, or any other top-level statement. */
function isUnit(node: ts.Node): boolean {
  if (ts.isClassElement(node) && ts.isClassLike(node.parent)) return true
  if (ts.isSourceFile(node) || ts.isClassDeclaration(node) || ts.isModuleDeclaration(node)) return false
  return ts.isStatement(node) && (ts.isSourceFile(node.parent) || ts.isModuleBlock(node.parent))
}

function statementOf(node: ts.Node): ts.Node {
  return ts.findAncestor(node, (it) => ts.isStatement(it) || ts.isClassElement(it)) ?? node
}

function isBefore(left: ts.Node, right: ts.Node): boolean {
  return left.pos < right.pos || left.end > right.end
}

/** For a method of an object literal, that object. */
function ownerOf(machine: Machine, { node, scope }: Closure): Value {
  const literal = ts.isPropertyAssignment(node.parent) ? node.parent.parent : node.parent
  const usesThis = findAll(node, (inner) => inner.kind === ts.SyntaxKind.ThisKeyword).length > 0
  if (!usesThis || !isFunctionNode(node) || ts.isArrowFunction(node)) return undefined
  if (!ts.isObjectLiteralExpression(literal)) return machine.symbols.unknown('this', plain('object'))
  const { closures } = machine.trace
  const count = closures.length
  const owner = machine.evaluate(literal, scope)
  closures.length = count
  return owner
}

function unknownArguments(machine: Machine, { node }: Closure, depth: number, labels: Map<string, string>): Value[] {
  const { annotations, symbols } = machine
  const list = depth > 1 ? `arguments${depth}` : 'arguments'
  symbols.forget((key) => key.includes(`${list}[`) || key.includes('…'))
  const parameters = parametersOf(node)
  const shapes = annotations.parameters(node).map((shape, index): Shape => {
    const names = boundNames(parameters[index]?.name ?? ts.factory.createIdentifier(''))
    return shape.guess && names.some((name) => /^(?:eb|exists|selectFrom)$/.test(name)) ? EXPRESSION_BUILDER : shape
  })
  const offset = shapes[0]?.type === 'db' ? 1 : 0
  const args = shapes.map((shape, index) => {
    const name = `${list}[${index - offset}]`
    const parameter = parameters[index]
    labels.set(name, (parameter && nameOf(parameter)) ?? '')
    return symbols.value(name, shape, depth > 1 || index < offset ? {} : { path: [index - offset] })
  })
  const rest = parameters.at(-1)
  if (!rest?.dotDotDotToken || annotations.declared(rest).tuple) return args
  const name = `${list}[${args.length - offset}]`
  labels.set(name, nameOf(rest) ?? '')
  return [...args, { kind: 'native', name: 'rest', rest: symbols.value(name, annotations.declared(rest)) }]
}
