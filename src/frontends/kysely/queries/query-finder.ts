// Lists a file's queries by calling each of its functions with unknown arguments.
import { ts } from 'ts-morph'
import { type Problem, unsupported } from '../../../core/problem.js'
import type { KyselyRuntime } from '../build/state.js'
import { asProblem, createMachine, memberOfClass } from '../../../host/evaluate/evaluator.js'
import { closureOf } from '../../../host/evaluate/functions.js'
import { innerScope, type Machine } from '../../../host/evaluate/machine.js'
import { forgetChanges } from '../../../host/evaluate/unfollowed.js'
import type { ExtractedQuery, QueryOrigins, QueryKind, QueryOptions, QuerySql } from '../../extractor.js'
import { QUERY_STARTS } from '../methods.js'
import type { SourceProject } from '../../../host/project/project.js'
import {
  codePlaceOf,
  contains,
  enclosingName,
  findAll,
  isFunctionNode,
  lineAt,
  methodOf,
  nameOf,
  placeOf,
} from '../../../host/project/syntax.js'
import { ALWAYS, and, any } from '../../../host/values/logic.js'
import { type Closure, type Condition, is, type JsValue, reachableFrom } from '../../../host/values/value.js'
import { plain } from '../../../host/types/shape.js'
import { queryUsesOf, type QueryUse, isSite, sitesIn } from './entries.js'
import { asStatement, isWhole, withSelectList } from './fragments.js'
import { recipeOf, unfollowedCode } from './recipe.js'
import { translate } from './translate.js'
import { isDiscarded } from './uses.js'
import { labelOf } from '../../labels.js'
import { kindOf } from '../chains.js'
import { declarationAround, declarationsOf } from '../../../host/code/declarations.js'
import { FAILED_ASSERTION } from '../../../core/pair/pair.js'
import { QueryHelpers } from './helpers.js'
import { unknownArguments } from './parameters.js'
import { writtenWhole } from './whole-rows.js'
import { settingsForQueriesIn } from './settings.js'
import { isCounted, isCountedKind } from '../write-counts.js'

interface FoundQuery {
  readonly anchor: ts.Node
  readonly end: ts.Node
  readonly kind: QueryKind
  readonly sites: readonly ts.Node[]
  readonly isFragment: boolean
  readonly isRun?: boolean
  readonly result: (QuerySql & QueryOrigins) | { readonly problem: Problem }
}

/** What a closure inherits from the code around it, when it is evaluated by itself. */
interface Surroundings {
  readonly depth: number
  readonly reach: Condition
  readonly bound: Condition
  readonly parameters: ReadonlyMap<string, string>
  readonly siblings: readonly Closure[]
}

const TOP: Surroundings = { depth: 0, reach: ALWAYS, bound: ALWAYS, parameters: new Map(), siblings: [] }

export class QueryFinder {
  private readonly found: FoundQuery[] = []
  private readonly failures: { readonly unit: ts.Node; readonly problem: Problem }[] = []
  private readonly helpers: QueryHelpers

  constructor(
    private readonly runtime: KyselyRuntime,
    private readonly project: SourceProject,
    private readonly options: QueryOptions,
  ) {
    this.helpers = new QueryHelpers(project)
  }

  queriesOf(file: ts.SourceFile, path: string): ExtractedQuery[] {
    const { only } = this.options
    const chosen = declarationsOf(file).filter((it) => only?.includes(it.getStart()) && !ts.isClassDeclaration(it))
    const isChosen = (node: ts.Node): boolean => !only || chosen.some((it) => contains(node, it) || contains(it, node))
    const units = findAll(file, (node) => isUnit(node) && isChosen(node) && this.helpers.mayBuildQuery(node))
    for (const unit of units) this.scanUnit(unit)

    const whole = new Set(this.found.flatMap(({ isFragment, sites }) => (isFragment ? [] : sites)))
    const listed = this.found.filter(({ isFragment, anchor }) => !isFragment || !whole.has(anchor))
    const covered = new Set(listed.flatMap(({ sites }) => sites))
    const missed = findAll(file, isSite).filter(
      (site) => !covered.has(site) && !this.helpers.isNamesake(site) && units.some((unit) => contains(unit, site)),
    )
    for (const site of missed.filter(
      (inner) =>
        !missed.some(
          (outer) =>
            outer !== inner && contains(statementOf(outer), inner) && outer.pos <= inner.pos && isBefore(outer, inner),
        ),
    )) {
      const problem =
        this.failures.findLast(({ unit }) => contains(unit, site))?.problem ??
        unsupported('cannot follow the code to this query', placeOf(site))
      const kind = QUERY_STARTS.get(methodOf(site) ?? '') ?? (/`\s*select\b/i.test(site.getText()) ? 'select' : 'other')
      listed.push({ anchor: site, end: site, kind, sites: [site], isFragment: false, result: { problem } })
    }

    const counts = new Map<string, number>()
    listed.sort((left, right) => left.anchor.getStart() - right.anchor.getStart() || left.end.end - right.end.end)
    return listed.map(({ anchor, end, kind, isRun, result }) => {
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
        statement: codePlaceOf(isUnit(statementOf(end)) ? (declarationAround(end) ?? end) : statementOf(end)),
        isRun,
        ...result,
      }
    })
  }

  private scanUnit(unit: ts.Node): void {
    const machine = createMachine(this.project, unit)
    const { parent } = unit
    let self: JsValue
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
  private run(machine: Machine, unit: ts.Node, around: Surroundings, code: () => JsValue, self?: () => JsValue): void {
    machine.node = unit
    machine.settings = settingsForQueriesIn(machine, unit, this.helpers)
    machine.restart(around.reach)
    machine.trace.bound = around.bound
    machine.callSuffix = around.depth > 1 ? ` in callback ${around.depth - 1}` : ''
    let returned: JsValue
    try {
      around.siblings.forEach(({ node, scope }, index) =>
        forgetChanges(machine, node, scope, `callback ${nameOf(node) ?? index + 1}`),
      )
      returned = code()
    } catch (error) {
      this.failures.push({ unit, problem: asProblem(error, machine.node) })
      machine.trace.builderCalls.length = 0
      machine.symbols.renewBudget()
    }
    const { trace } = machine
    for (const entry of queryUsesOf(machine, unit, { when: machine.reach, value: returned })) {
      this.found.push(this.translated(machine, entry, around))
    }

    const uncalled = trace.closures.filter(({ value: { node } }) => contains(unit, node) && !trace.called.has(node))
    const closures = [...new Map(uncalled.map((closure) => [closure.value.node, closure])).values()]
    const siblings = [...around.siblings, ...closures.map(({ value }) => value)]
    for (const { when, value: closure } of closures) {
      if (!this.helpers.mayBuildQuery(closure.node)) continue
      const known = this.found.length
      machine.inherited = trace.replaced
      const parameters = new Map(around.parameters)
      const inner = { depth: around.depth + 1, reach: when, bound: trace.bound, parameters, siblings }
      this.run(machine, closure.node, inner, () => {
        const receiver = self?.() ?? ownerOf(machine, closure)
        return machine.call(closure, unknownArguments(machine, closure, inner.depth, parameters), receiver)
      })
      if (this.found.length === known && reachableFrom(trace.handedOut).includes(closure))
        this.noteCallback(machine, closure)
    }
  }

  /** Lists a callback that adds to a builder which code that is not followed gives it. */
  private noteCallback({ trace }: Machine, { node }: Closure): void {
    if (!trace.opaques.some(({ supplied, isBuilder }) => supplied && isBuilder)) return
    const problem = unsupported('cannot tell which query this callback is applied to', placeOf(node))
    this.found.push({ anchor: node, end: node, kind: 'other', sites: [], isFragment: false, result: { problem } })
  }

  private translated(machine: Machine, entry: QueryUse, around: Surroundings): FoundQuery {
    const { symbols } = machine
    const { anchor, end, bound } = entry
    const { sample } = this.options
    const queries = entry.branches.map(({ query }) => query)
    const isFragment = !entry.isExecuted && queries.some((query) => is(query, 'chain') && !isWhole(query))
    const kind: QueryKind = queries.map(kindOf).find((it) => it !== 'other') ?? (isFragment ? 'select' : 'other')
    const head = { anchor, end, kind, isFragment, isRun: entry.isExecuted, sites: sitesIn(queries) }
    try {
      if (entry.problem) throw entry.problem
      if (!entry.isExecuted && isDiscarded(anchor))
        throw unsupported('this query is built, and never run', placeOf(anchor))
      const branches = entry.branches.map(({ query, ...branch }) => ({
        ...branch,
        query:
          entry.isExecuted || !is(query, 'chain')
            ? query
            : isFragment
              ? asStatement(query, symbols.tablesInScope, this.runtime.dialect)
              : withSelectList(query, this.runtime.dialect),
      }))
      const place = { file: anchor.getSourceFile().fileName, line: lineAt(anchor, anchor.getStart()) }
      const { caveats } = machine.trace
      const asserted = any(
        machine.trace.thrown.flatMap(({ when, value }) => (value === FAILED_ASSERTION ? [when] : [])),
      )
      const thrown = [
        { when: and(entry.thrown, asserted), value: FAILED_ASSERTION },
        { when: entry.thrown, value: 'the code throws before it gets to the query' },
      ]
      const isSampled = typeof sample === 'function' ? sample(place.line) : sample
      const request = { symbols, place, branches, thrown, bound, sample: isSampled }
      const translation = translate(this.runtime, request, around.parameters)
      const recipe = isSampled && translation.side.partial ? recipeOf(request) : undefined
      const restsOn = unfollowedCode(symbols, translation.inputs, recipe?.unknowns)
      const counted = isCountedKind(kind) && isCounted(statementOf(end))
      const whole = writtenWhole(queries).map((name) => labelOf(name, around.parameters))
      const origins = {
        restsOn,
        writtenWhole: whole,
        caveat: caveats[0]?.message,
        ...(recipe && { recipe: recipe.digest }),
        ...(counted && { counted }),
      }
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
function ownerOf(machine: Machine, { node, scope }: Closure): JsValue {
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
