// Congruence closure that can be undone, and can say which literals an equality rests on.
import { at } from '../../../core/algebra/lists.js'
import { FALSE, TRUE, type Term } from '../../smt/terms/term.js'

/** Why two nodes were joined: a literal, equal arguments, or (for an equation and TRUE) equal sides. */
type Cause = number | 'arguments' | 'crossed' | 'sides'

export class TermNode {
  root: TermNode = this
  /** The members of a class form a ring. */
  next: TermNode = this
  size = 1
  readonly parents: TermNode[] = []
  /** An edge of the tree that spans the class. */
  link: { readonly to: TermNode; readonly cause: Cause } | undefined
  mark = 0

  constructor(
    readonly term: Term,
    readonly args: readonly TermNode[],
  ) {}
}

function isValue(node: TermNode): boolean {
  return node.term.operator === 'constant'
}

function signature(term: Term, args: readonly TermNode[]): string {
  if (term.operator === 'eq') {
    const [a, b] = [at(args, 0).root.term.id, at(args, 1).root.term.id]
    return a < b ? `=${a} ${b}` : `=${b} ${a}`
  }
  let key: string = term.fn ? `${term.sort}:${term.fn.name}` : term.operator
  for (const arg of args) key += ` ${arg.root.term.id}`
  return key
}

/** Turns the tree's edges so that `node` is at its top. */
function raise(node: TermNode): void {
  let link: TermNode['link']
  for (let current: TermNode | undefined = node; current;) {
    const old: TermNode['link'] = current.link
    current.link = link
    link = old && { to: current, cause: old.cause }
    current = old?.to
  }
}

export class Congruence {
  private readonly nodes = new Map<Term, TermNode>()
  private readonly signatures = new Map<string, TermNode>()
  private readonly undoes: (() => void)[] = []
  private readonly pending: [TermNode, TermNode, Cause][] = []
  private marks = 0
  readonly yes = this.add(TRUE, [])
  readonly no = this.add(FALSE, [])

  /** `onTruth` hears of each boolean node whose class gains a truth value. */
  constructor(private readonly onTruth: (node: TermNode, value: boolean) => void) {}

  find(term: Term): TermNode | undefined {
    return this.nodes.get(term)
  }

  /** The class that the term would join, were it added with these arguments. */
  classFor(term: Term, args: readonly TermNode[]): TermNode | undefined {
    return this.signatures.get(signature(term, args))?.root
  }

  /** A node cannot be taken back, so this is for when nothing is left to undo. */
  add(term: Term, args: readonly TermNode[]): TermNode {
    const node = new TermNode(term, args)
    this.nodes.set(term, node)
    for (const arg of args) arg.root.parents.push(node)
    if (args.length > 0) this.index(node)
    return node
  }

  private index(node: TermNode): void {
    const key = signature(node.term, node.args)
    const twin = this.signatures.get(key)
    if (!twin) {
      this.signatures.set(key, node)
      this.undoes.push(() => this.signatures.delete(key))
    } else if (twin.root !== node.root) {
      this.pending.push([node, twin, at(node.args, 0).root === at(twin.args, 0).root ? 'arguments' : 'crossed'])
    }
    if (node.term.operator === 'eq' && at(node.args, 0).root === at(node.args, 1).root)
      this.pending.push([node, this.yes, 'sides'])
  }

  equate(left: TermNode, right: TermNode, literal: number): void {
    this.pending.push([left, right, literal])
  }

  /** Draws the consequences of what was equated. Returns the literals that clash, if some do. */
  close(): number[] | undefined {
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const [left, right, cause] = next
      const [a, b] = [left.root, right.root]
      if (a === b) continue
      if (isValue(a) && isValue(b)) {
        this.pending.length = 0
        const literals = new Set<number>()
        return this.explain([[left, a], [right, b], ...this.unfold(left, right, cause, literals)], literals)
      }
      // A constant stays the root of its class.
      if (isValue(a) || (!isValue(b) && a.size > b.size)) this.absorb(right, left, cause)
      else this.absorb(left, right, cause)
    }
    return undefined
  }

  private absorb(from: TermNode, to: TermNode, cause: Cause): void {
    const [old, root] = [from.root, to.root]
    const parentCount = root.parents.length
    const truth = root === this.yes || root === this.no
    raise(from)
    from.link = { to, cause }
    let member = old
    do {
      member.root = root
      if (truth) this.onTruth(member, root === this.yes)
      member = member.next
    } while (member !== old)
    ;[old.next, root.next] = [root.next, old.next]
    root.size += old.size
    this.undoes.push(() => {
      ;[old.next, root.next] = [root.next, old.next]
      root.size -= old.size
      root.parents.length = parentCount
      do {
        member.root = old
        member = member.next
      } while (member !== old)
      if (from.link?.to === to) from.link = undefined
      else to.link = undefined
    })
    for (const parent of old.parents) {
      root.parents.push(parent)
      this.index(parent)
    }
  }

  checkpoint(): number {
    return this.undoes.length
  }

  undo(checkpoint: number): void {
    this.pending.length = 0
    while (this.undoes.length > checkpoint) this.undoes.pop()?.()
  }

  /** The equalities that an edge rests on. A literal goes straight into `literals`. */
  private unfold(left: TermNode, right: TermNode, cause: Cause, literals: Set<number>): [TermNode, TermNode][] {
    if (typeof cause === 'number') {
      literals.add(cause)
      return []
    }
    if (cause === 'sides') {
      const { args } = left === this.yes ? right : left
      return [[at(args, 0), at(args, 1)]]
    }
    return left.args.map((arg, index) => [arg, at(right.args, cause === 'crossed' ? 1 - index : index)])
  }

  /** The literals that make each pair equal. */
  explain(pairs: [TermNode, TermNode][], literals: Set<number> = new Set()): number[] {
    const unfolded = new Set<TermNode>()
    for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
      const mark = ++this.marks
      for (let node: TermNode | undefined = pair[0]; node; node = node.link?.to) node.mark = mark
      let meeting = pair[1]
      while (meeting.mark !== mark) {
        if (!meeting.link) throw new RangeError('the nodes are not equal')
        meeting = meeting.link.to
      }
      for (const start of pair) {
        for (let node = start; node !== meeting && node.link; node = node.link.to) {
          if (!unfolded.has(node)) pairs.push(...this.unfold(node, node.link.to, node.link.cause, literals))
          unfolded.add(node)
        }
      }
    }
    return [...literals]
  }
}
