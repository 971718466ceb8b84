// Digests of the parts of a function, by which two versions can be told to agree without comparing them.
import type { Code, FunctionCode, Spread, Step } from '../../../core/program/code.js'
import { walkCode } from '../../../core/program/program.js'
import type { FunctionDigests } from '../../extractor.js'
import { QUERY_STARTS, RUNS_QUERY } from '../methods.js'
import type { Declarations } from './declarations.js'
import { Linked, mentionsOf, perCode, type Piece, type Senders } from './link.js'
import { stepsBehind } from './slice.js'
import { digestOf } from './translator.js'

const BUILDS_QUERY =
  /^(?:where(?:Ref)?|select(?:All)?|(?:inner|left)Join|orderBy|groupBy|having|returning(?:All)?|\$if|\$call)$/

const BEYOND_ROWS =
  /^(?:for(?:Update|Share|KeyShare|NoKeyUpdate)|skipLocked|noWait|onConflict|onDuplicateKeyUpdate|ignore|or(?:Ignore|Replace)|replaceInto)$|\bfor\s+(?:update|share|key|no key)\b|\bskip locked|\bnowait|advisory\w*|\bon\s+(?:conflict|duplicate)\b/gi

const LOCKS = /^for|advisory/i

/** Local variables are numbered as they appear, and types are left out. */
function canonicalText(code: object): string {
  const slots = new Map<unknown, number>()
  return JSON.stringify(code, (key, value: unknown) => {
    if (key === 'locals' || key === 'shape') return undefined
    if (key !== 'slot') return value
    if (!slots.has(value)) slots.set(value, slots.size)
    return slots.get(value)
  })
}

function methodCalled(code: Code): unknown {
  return code.kind === 'call' && code.callee.kind === 'get' && code.callee.key.kind === 'literal'
    ? code.callee.key.value
    : undefined
}

function isQuery(code: Code): boolean {
  if (code.kind === 'template') return code.tag !== undefined
  const method = String(methodCalled(code))
  if (code.kind !== 'call' || code.callee.kind !== 'get' || RUNS_QUERY.test(method)) return false
  return QUERY_STARTS.has(method) || BUILDS_QUERY.test(method) || isQuery(code.callee.object)
}

/** What a query's verdict does not cover: the `db` that it runs on, its table, its locks, and its way with conflicts. */
function outlineOf(query: Code): unknown[] {
  const outline: unknown[] = []
  walkCode(query, ({ kind, value, texts }) => {
    const words = kind === 'literal' ? [value] : Array.isArray(texts) ? texts : []
    for (const word of words) if (typeof word === 'string') outline.push(...(word.match(BEYOND_ROWS) ?? []))
  })
  // A lock may depend on anything in the query.
  if (outline.some((word) => LOCKS.test(String(word))))
    return [JSON.stringify(query, (key, value: unknown) => (key === 'slot' ? 0 : value))]
  let link = query
  for (; link.kind === 'call' && link.callee.kind === 'get' && isQuery(link); link = link.callee.object) {
    const kind = QUERY_STARTS.get(String(methodCalled(link)))
    if (kind) outline.push(kind, kind === 'select' ? undefined : link.args[0])
  }
  return [...outline, link.kind === 'template' ? undefined : link]
}

/** A copy in which each chain of calls that builds a query is replaced, up to the call that runs it. */
function withoutQueries(replace: (query: Code) => unknown): (code: object) => object {
  const replacer = (_: string, value: unknown): unknown =>
    value instanceof Object && 'kind' in value && isQuery(value as Code) ? replace(value as Code) : value
  return (code) => JSON.parse(JSON.stringify(code, replacer)) as object
}

/** A copy without the outlines that `withQueryInPlace` adds. */
function withoutOutlines(code: object): object {
  return JSON.parse(
    JSON.stringify(code, (key, value: unknown) => (key === 'words' || key === 'roots' ? undefined : value)),
  ) as object
}

/** Whether the step only adds to queries that it keeps in variables, as `if (name) query = query.where(…)` does. */
function onlyBuilds(step: Step): boolean {
  if (step.kind === 'block') return step.steps.every(onlyBuilds)
  if (step.kind === 'if') return onlyBuilds(step.then) && (!step.otherwise || onlyBuilds(step.otherwise))
  if (step.kind === 'each') return onlyBuilds(step.body)
  return (
    step.kind === 'evaluate' &&
    step.value.kind === 'assign' &&
    step.value.target.kind === 'local' &&
    isQuery(step.value.value) &&
    !/"for[A-Z]|for\s+(?:update|share)|advisory/.test(JSON.stringify(step))
  )
}

/** The steps of a function with one query, with that query's whole outline in the place where it is run. */
function withQueryInPlace(steps: readonly Step[]): Step[] {
  const outline: unknown[] = []
  const built = new Set<unknown>()
  const builders = steps.filter(onlyBuilds)
  walkCode(builders, (node) => {
    const code = node as Code
    if (code.kind !== 'assign' || code.target.kind !== 'local') return true
    built.add(code.target.slot)
    outline.push(...outlineOf(code.value))
    return false
  })
  const isBuilt = (part: unknown): boolean => part instanceof Object && 'slot' in part && built.has(part.slot)
  const inPlace = (_: string, value: unknown): unknown => {
    const code = value as Code | undefined
    if (code?.kind !== 'get' || code.key.kind !== 'literal' || !RUNS_QUERY.test(String(code.key.value))) return value
    const parts = [...outline, ...outlineOf(code.object)].filter((part) => !isBuilt(part))
    const words = parts.filter((part) => typeof part === 'string').sort()
    return { ...code, object: { kind: 'outline', words, roots: parts.filter((part) => part instanceof Object) } }
  }
  return JSON.parse(
    JSON.stringify(
      steps.filter((step) => !builders.includes(step)),
      inPlace,
    ),
  ) as Step[]
}

const outlinesOnly = perCode(withoutQueries(outlineOf))
const noQueries = perCode(withoutQueries(() => 'query'))
const digestOfCode = perCode((code) => digestOf(canonicalText(code)))
const factsOf = perCode((code) => ({
  statements: countIn([code], RUNS_QUERY),
  readsCount: countIn([code], /^num(?:Updated|InsertedOrUpdated|Affected|Changed|Deleted)Rows$/) > 0,
  buildsJson: /"json(?:Array|Object|Build)|jsonb?_/.test(JSON.stringify(code)),
}))

function countIn(codes: readonly object[], names: RegExp): number {
  let count = 0
  walkCode(
    codes,
    ({ kind, value }) => void (count += Number(kind === 'literal' && typeof value === 'string' && names.test(value))),
  )
  return count
}

/** Whether the step returns what its query gives, as it is. */
function returnsResult(step: Step | undefined): boolean {
  const value = step?.kind === 'return' ? step.value : undefined
  return value !== undefined && RUNS_QUERY.test(String(methodCalled(value.kind === 'await' ? value.operand : value)))
}

class FunctionParts {
  /** The variables that hold a function which may run a query. */
  private readonly slots = new Set<unknown>()

  constructor(
    code: FunctionCode,
    private readonly senders: Senders,
  ) {
    walkCode(code.body, (node) => {
      const { kind, target, value } = node as Partial<Extract<Code, { kind: 'assign' }>>
      if (kind === 'assign' && target?.kind === 'local' && value?.kind === 'function' && this.maySend(value))
        this.slots.add(target.slot)
    })
  }

  maySend(code: object): boolean {
    const used = new Set<unknown>()
    if (this.slots.size > 0) walkCode(code, ({ slot }) => used.add(slot))
    return [...used].some((slot) => this.slots.has(slot)) || this.senders.maySend(code)
  }

  /** Of the last step that sends anything, the part that runs before its last query has been sent. */
  untilSent(step: Step): object {
    return step.kind === 'return' || step.kind === 'evaluate' ? this.trimmed(step.value) : step
  }

  private trimmed(code: Code | Spread): object {
    const inOrder = (parts: readonly (Code | Spread)[]): object => {
      const last = parts.findLastIndex((part) => this.maySend(part))
      return parts.slice(0, last + 1).map((part, index) => (index === last ? this.trimmed(part) : part))
    }
    if (code.kind === 'await') return { awaited: this.trimmed(code.operand) }
    if (code.kind === 'assign' && !code.operator && !this.maySend(code.target)) return this.trimmed(code.value)
    if (
      code.kind === 'get' &&
      !this.maySend(code.key) &&
      !this.senders.isSendingMember(code.key.kind === 'literal' && code.key.value)
    )
      return this.trimmed(code.object)
    if (code.kind === 'object')
      return inOrder(code.members.map((member) => (member.kind === 'spread' ? member.operand : member.value)))
    if (code.kind !== 'call' || this.senders.isSendingMember(methodCalled(code))) return code
    const sending = code.args.filter((argument) => this.maySend(argument))
    if (sending.length === 0) return code.callee.kind === 'get' ? this.trimmed(code.callee.object) : code
    return this.maySend(code.callee) || sending.some(({ kind }) => kind !== 'await') ? code : inOrder(code.args)
  }
}

/** `context` names what the code alone does not, such as the class of `this`. `unitOf` gives the ids of other functions. */
export function digestsOf(
  source: Declarations,
  code: FunctionCode,
  context: object,
  senders: Senders,
  unitOf: (piece: Piece) => string | undefined,
): FunctionDigests {
  const parts = new FunctionParts(code, senders)
  const steps = code.body.kind === 'block' ? code.body.steps : [code.body]
  const [first, last] = [
    steps.findIndex((step) => parts.maySend(step)),
    steps.findLastIndex((step) => parts.maySend(step)),
  ]
  const reaches = perCode((step): object[] => new Linked(source, [step, context]).pieces.map((piece) => piece.code))
  const final = steps.slice(last, last + 1).map((step) => parts.untilSent(step))
  const sending = [
    code.parameters,
    ...stepsBehind(steps.slice(0, Math.max(last, 0)), final, (step) => parts.maySend(step), reaches),
    ...final,
  ]
  const isCallee = (piece: Piece): boolean =>
    unitOf(piece) !== undefined &&
    (senders.maySend(piece.code) || [...mentionsOf(piece.code).properties].some((name) => QUERY_STARTS.has(name)))
  const digest = (
    root: object,
    stopsAt?: (piece: Piece) => boolean,
    prepare = (own: object): object => own,
  ): string => {
    const { pieces } = new Linked(source, [prepare(root), context], stopsAt, prepare)
    const texts = pieces.map(
      (piece) =>
        `${piece.member ?? piece.id.replace(/.*#/, '')} ${stopsAt?.(piece) ? '' : digestOfCode(prepare(piece.code))}`,
    )
    return digestOf([canonicalText(prepare(root)), ...texts.sort()].join('\n'))
  }
  const reached = [code, ...reaches(code)].map(factsOf)
  const statements = reached.reduce((sum, facts) => sum + facts.statements, 0)
  const runsItself = statements === 1 && countIn([code], RUNS_QUERY) === 1
  const around = runsItself ? withQueryInPlace(steps) : steps
  const start = Math.max(
    around.findIndex((step) => parts.maySend(step)),
    0,
  )
  const outlined = (own: readonly Step[]): Step[] => outlinesOnly(own) as Step[]
  const tail = around.slice(start)
  // What only feeds a query is covered by that query's verdict.
  const guards = stepsBehind(outlined(around.slice(0, start)), outlined(tail), () => false, reaches)
  return {
    sending: digest(sending),
    ownSending: digest(sending, isCallee),
    own: digest(code, isCallee),
    aroundQueries: digest([...guards, ...outlined(tail)], undefined, outlinesOnly),
    afterQueries: digest(withoutOutlines(tail), undefined, noQueries),
    statements,
    readsCount: reached.some((facts) => facts.readsCount),
    holdsQuery: factsOf(code).statements > 0 || [...mentionsOf(code).properties].some((name) => QUERY_STARTS.has(name)),
    returnsResult:
      first === steps.length - 1 && returnsResult(steps.at(-1)) && !reached.some((facts) => facts.buildsJson),
    callees: new Linked(source, [sending, context]).pieces.filter(isCallee).flatMap((piece) => unitOf(piece) ?? []),
  }
}
