// Collects the declarations that a piece of code can reach. A member of a class is reached if its class is, and some
// reached code names it.
import type { ts } from 'ts-morph'
import type { ClassMember, Declaration } from '../../../core/program/code.js'
import { walkCode } from '../../../core/program/program.js'
import { RUNS_QUERY } from '../methods.js'
import type { Declarations, LazyClass } from './declarations.js'

/** What a piece of code refers to. */
export interface Mentions {
  readonly ids: readonly string[]
  readonly constructed: readonly string[]
  readonly properties: ReadonlySet<string>
  readonly runsQuery: boolean
}

/** A declaration other than a class, or one member of a class. */
export interface Piece {
  readonly id: string
  readonly member?: string
  readonly node: ts.Node | undefined
  readonly code: object
}

const known = new WeakMap<object, Mentions>()

export function mentionsOf(code: object): Mentions {
  const found = known.get(code)
  if (found) return found
  const [ids, constructed, properties] = [new Set<string>(), new Set<string>(), new Set<string>()]
  walkCode(code, ({ kind, id, instanceOf, key, callee }) => {
    for (const each of [kind === 'declared' ? id : undefined, instanceOf]) if (typeof each === 'string') ids.add(each)
    if (key instanceof Object && 'value' in key && typeof key.value === 'string' && kind !== 'member')
      properties.add(key.value)
    if (kind === 'new' && callee instanceof Object && 'id' in callee) constructed.add(String(callee.id))
  })
  const mentions = {
    ids: [...ids],
    constructed: [...constructed],
    properties,
    runsQuery: [...properties].some((name) => RUNS_QUERY.test(name)),
  }
  known.set(code, mentions)
  return mentions
}

/** Remembers an answer about a piece of code, which many functions reach. */
export function perCode<T>(answer: (code: object) => T): (code: object) => T {
  const answers = new WeakMap<object, { value: T }>()
  return (code) => {
    const found = answers.get(code) ?? { value: answer(code) }
    answers.set(code, found)
    return found.value
  }
}

export class Linked {
  readonly pieces: Piece[] = []
  private readonly classes = new Map<string, LazyClass>()
  private readonly constructed = new Set<string>()
  private readonly properties = new Set<string>()
  private readonly seen = new Set<unknown>()

  /** `stopsAt` names the pieces that are listed, and not looked into. `prepare` may leave out parts of a piece. */
  constructor(
    private readonly source: Declarations,
    roots: readonly object[],
    private readonly stopsAt: (piece: Piece) => boolean = () => false,
    private readonly prepare: (code: object) => object = (code) => code,
  ) {
    for (const root of roots) this.follow(root)
    for (let count = -1; count !== this.seen.size;) {
      count = this.seen.size
      for (const [id, declared] of this.classes) this.followMembers(id, declared)
    }
  }

  declarations(): Record<string, Declaration> {
    const classes = [...this.classes].map(([id, { kind, name, parent, members }]): [string, Declaration] => {
      const reached = members.filter((member) => this.seen.has(member)).map(({ code }): ClassMember => code())
      return [id, { kind, name, parent, members: reached, isConstructible: this.constructed.has(id) }]
    })
    const others = this.pieces.flatMap(({ id, member }): [string, Declaration][] => {
      const code = this.source.get(id)
      return member === undefined && code.kind !== 'class' ? [[id, code]] : []
    })
    return Object.fromEntries([...others, ...classes])
  }

  private follow(code: object): void {
    const { ids, constructed, properties } = mentionsOf(code)
    for (const name of properties) this.properties.add(name)
    for (const id of constructed) this.construct(id)
    for (const id of ids) {
      if (this.seen.has(id)) continue
      this.seen.add(id)
      const declared = this.source.get(id)
      if (declared.kind !== 'class') this.add({ id, node: this.source.nodeOf(id), code: declared })
      else {
        this.classes.set(id, declared)
        if (declared.parent) this.follow(declared.parent)
      }
    }
  }

  private construct(id: string): void {
    const declared = this.source.get(id)
    if (this.constructed.has(id) || declared.kind !== 'class') return
    this.constructed.add(id)
    this.seen.add(`new ${id}`)
    if (declared.parent?.kind === 'declared') this.construct(declared.parent.id)
  }

  private followMembers(id: string, { members }: LazyClass): void {
    // A class of fields alone is data, which may be spread or sent whole.
    const isData = members.every(({ isField }) => isField)
    for (const member of members) {
      const isNeeded = this.constructed.has(id) && (member.isField || member.name === 'constructor')
      if (this.seen.has(member) || !(isData || isNeeded || this.properties.has(member.name))) continue
      this.seen.add(member)
      this.add({ id, member: member.name, node: member.node, code: member.code() })
    }
  }

  private add(piece: Piece): void {
    this.pieces.push(piece)
    if (!this.stopsAt(piece)) this.follow(this.prepare(piece.code))
  }
}

/** Tells which code may run a query, by itself or through the pieces that it names. */
export class Senders {
  private readonly pieces = new Set<object>()
  private readonly ids = new Set<string>()
  private readonly members = new Set<string>()

  constructor({ pieces }: Linked) {
    for (let count = -1; count !== this.pieces.size;) {
      count = this.pieces.size
      for (const { id, member, code } of pieces) {
        if (this.pieces.has(code) || !this.maySend(code)) continue
        this.pieces.add(code)
        if (member === undefined) this.ids.add(id)
        else this.members.add(member)
      }
    }
  }

  maySend(code: object): boolean {
    const { runsQuery, ids, properties } = mentionsOf(code)
    return runsQuery || ids.some((id) => this.ids.has(id)) || [...this.members].some((name) => properties.has(name))
  }

  isSendingMember(name: unknown): boolean {
    return typeof name === 'string' && (RUNS_QUERY.test(name) || this.members.has(name))
  }
}
