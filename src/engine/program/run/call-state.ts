// The state of one call of one version of the function.
import type { Code, Step } from '../../../core/program/code.js'
import type { Program } from '../../../core/program/program.js'
import type { Session } from '../database/session.js'
import type { Path } from '../values/path.js'
import {
  type Builder,
  type Channel,
  is,
  type Settled,
  Stuck,
  Thrown,
  type Value,
  type Variables,
} from '../values/value.js'

const MOST_STEPS = 50_000
const MOST_STATEMENTS = 60

/** A statement that was sent. */
export interface Sent {
  /** With `$1` and so on for its parameters. */
  readonly sql: string
  readonly parameters: readonly Value[]
  /** Whether the code takes all rows, the first, or the first or an error. */
  readonly method: string
  readonly channel: Channel
  readonly reads: readonly string[]
  readonly writes: readonly { readonly table: string; readonly action: string }[]
  /** It was sent while one that uses the same table was not yet awaited. */
  overlaps?: boolean
  /** Why its effect is not modelled, if it is not. */
  readonly unmodelled?: string
}

/** A call of code that is not followed. */
export interface OutsideCall {
  readonly callee: string
  readonly args: readonly Value[]
  /** How many statements had been sent by then. */
  readonly sentBefore: number
  /** Whether it could be there to stop the function: it is awaited, or is a package's function. */
  mayGuard: boolean
}

export type Completion =
  | { readonly kind: 'return'; readonly value: Value }
  | { readonly kind: 'break' | 'continue'; readonly label?: string }
  | undefined

/** What the interpreter needs of a query builder. */
export interface QueryLibrary {
  db(source: string): Builder
  /** Whether a value of unknown type must be a `db`, as this member of it is read. */
  showsDb(member: string): boolean
  /** Undefined if the module is not the library's. */
  exported(module: string, name: string | undefined): { value: Value } | undefined
  get(state: CallState, builder: Builder, name: string): Value
  call(state: CallState, builder: Builder, args: readonly Value[], form: 'call' | 'template' | 'new'): Value
}

/** The mutually recursive parts of the interpreter. They are passed in, so that their modules form no import cycle. */
export interface InterpreterParts {
  evaluate(state: CallState, code: Code, variables: Variables): Value
  execute(state: CallState, step: Step, variables: Variables): Completion
  call(state: CallState, callee: Value, args: readonly Value[], self: Value): Value
  get(state: CallState, object: Value, key: Value): Value
  declared(state: CallState, id: string): Value
}

export class CallState {
  readonly sent: Sent[] = []
  readonly outsideCalls: OutsideCall[] = []
  /** The given values that it has read, by name. */
  readonly givens = new Map<string, Value>()
  readonly declarations = new Map<string, { value: Value }>()
  /** The promises that nothing has awaited, with the statements behind each. */
  readonly pending = new Map<Settled, readonly Sent[]>()
  /** The `catch` clauses of the `try` blocks that it entered, with whether each was run. */
  readonly handlers = new Map<Step, boolean>()
  /** The declaration whose value is being worked out. */
  defining: string | undefined
  /** It has written a row with all the fields of an argument. */
  writesWhole = false
  /** The arrays and objects that a package's function was handed, and so may have changed. */
  readonly handedOut = new Map<Value, { readonly callee: string; readonly wasEmpty: boolean; isReadAgain?: boolean }>()
  depth = 0
  private steps = 0

  constructor(
    readonly program: Program,
    readonly path: Path,
    readonly session: Session,
    readonly library: QueryLibrary,
    private readonly parts: InterpreterParts,
  ) {}

  evaluate(code: Code, variables: Variables): Value {
    if (++this.steps > MOST_STEPS) throw new Stuck(`takes more than ${MOST_STEPS} steps in one call`)
    return this.parts.evaluate(this, code, variables)
  }

  execute(step: Step, variables: Variables): Completion {
    return this.parts.execute(this, step, variables)
  }

  call(callee: Value, args: readonly Value[], self?: Value): Value {
    return this.parts.call(this, callee, args, self)
  }

  get(object: Value, key: Value): Value {
    return this.parts.get(this, object, key)
  }

  declared(id: string): Value {
    return this.parts.declared(this, id)
  }

  /** The state at the start of the same call. */
  restarted(): CallState {
    return new CallState(this.program, this.path, this.session, this.library, this.parts)
  }

  noteRead(container: Value): void {
    const handed = this.handedOut.get(container)
    if (handed) handed.isReadAgain = true
  }

  record(sent: Sent): void {
    if (this.defining !== undefined) throw new Stuck('runs a query while a module loads')
    if (this.sent.push(sent) > MOST_STATEMENTS)
      throw new Stuck(`sends more than ${MOST_STATEMENTS} statements in one call`)
    const changes = (one: Sent, other: Sent): boolean =>
      one.writes.some(({ table }) => other.reads.includes(table) && other.sql !== one.sql)
    sent.overlaps = [...this.pending.values()].flat().some((other) => changes(sent, other) || changes(other, sent))
  }

  /** Runs the code as the body of an async function. */
  promise(run: () => Value): Settled {
    const start = this.sent.length
    let promise: Settled
    try {
      promise = { kind: 'promise', isRejected: false, value: this.await(run()) }
    } catch (error) {
      if (!(error instanceof Thrown)) throw error
      promise = { kind: 'promise', isRejected: true, value: error.value }
    }
    if (this.sent.length > start) this.pending.set(promise, this.sent.slice(start))
    return promise
  }

  await(value: Value): Value {
    if (!is(value, 'promise')) return value
    this.pending.delete(value)
    if (value.isRejected) throw new Thrown(value.value)
    return value.value
  }
}

export const NO_VARIABLES: Variables = { slots: new Map(), self: undefined }

export function inner(parent: Variables, locals: readonly { readonly slot: number }[]): Variables {
  if (locals.length === 0) return parent
  return { ...parent, parent, slots: new Map(locals.map(({ slot }) => [slot, { value: undefined }])) }
}

export function variableAt(variables: Variables, slot: number): { value: Value } {
  for (let scope: Variables | undefined = variables; scope; scope = scope.parent) {
    const found = scope.slots.get(slot)
    if (found) return found
  }
  throw new Stuck('reads a variable that cannot be found')
}
