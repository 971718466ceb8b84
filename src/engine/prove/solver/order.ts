// States an assignment's comparisons as linear constraints. Each order of texts embeds in the rationals.
import { at } from '../../../core/algebra/lists.js'
import { isNumeric } from '../../../core/algebra/type.js'
import { keyLess, LOCALE_LESS, localesAgree } from '../../smt/terms/collation.js'
import { compareValues, equal, less } from '../../smt/terms/compare.js'
import { any } from '../../smt/terms/logic.js'
import { asNumber, asText, isConstant, type Term } from '../../smt/terms/term.js'
import type { Congruence, TermNode } from './congruence.js'
import { addScaled, findContradiction, type LinearConstraint, type Linear } from './linear.js'

type Domain = 'number' | 'binary' | 'locale'

function domainOf({ operator, fn, args }: Term): Domain | undefined {
  if (fn === LOCALE_LESS) return 'locale'
  if (operator !== 'lt') return undefined
  return at(args, 0).sort === 'text' ? 'binary' : 'number'
}

function isArithmetic({ operator }: Term): boolean {
  return operator === 'add' || operator === 'scale' || operator === 'floor'
}

class ConstraintSystem {
  readonly constraints: LinearConstraint[] = []
  /** For each bit of `sources`, the equality that it stands for. */
  readonly equalities: [TermNode, TermNode][] = []
  private readonly forms = new Map<TermNode, Linear>()
  /** The first node met of each class. */
  private readonly delegates = new Map<TermNode, TermNode>()

  state(left: Linear, relation: LinearConstraint['relation'], right: Linear, because?: [TermNode, TermNode]): void {
    const sources = because ? 1n << BigInt(this.equalities.push(because) - 1) : 0n
    this.constraints.push({ ...addScaled(left, -1, right), relation, sources })
  }

  formOf(node: TermNode): Linear {
    const known = this.forms.get(node)
    if (known) return known
    const form = this.linearise(node)
    this.forms.set(node, form)
    const { root } = node
    const delegate = root.term.operator === 'constant' ? root : (this.delegates.get(root) ?? node)
    this.delegates.set(root, delegate)
    if (delegate !== node) this.state(form, '=', this.formOf(delegate), [node, delegate])
    return form
  }

  private linearise({ term, args }: TermNode): Linear {
    const nothing: Linear = { factors: new Map(), offset: 0 }
    if (isNumeric(term.value)) return { ...nothing, offset: term.value }
    if (term.operator === 'add') return args.reduce((sum, arg) => addScaled(sum, 1, this.formOf(arg)), nothing)
    if (term.operator === 'scale') return addScaled(nothing, asNumber(at(term.args, 0).value), this.formOf(at(args, 1)))
    const self: Linear = { factors: new Map([[2 * term.id + Number(term.sort === 'int'), 1]]), offset: 0 }
    if (term.operator === 'floor') {
      const exact = this.formOf(at(args, 0))
      this.state(self, '<=', exact)
      this.state(exact, '<', { ...self, offset: 1 })
    }
    return self
  }

  /** Whether the constraints can say anything about the node's value. */
  covers({ root }: TermNode): boolean {
    return this.delegates.has(root) || root.term.operator === 'constant'
  }

  orderTexts(texts: readonly TermNode[], domain: Domain): void {
    const sorted = texts.toSorted((a, b) => compareValues(asText(a.term.value), asText(b.term.value)))
    sorted.forEach((low, index) => {
      const high = sorted
        .slice(index + 1)
        .find(({ term }) => domain === 'binary' || localesAgree(asText(low.term.value), asText(term.value)))
      if (high) this.state(this.formOf(low), '<', this.formOf(high))
    })
  }
}

/**
 * The nodes that say `a <> b`, or that neither of `a` and `b` is less, for which the solver still has to choose among
 * `<`, `=` and `>`.
 */
function undecidedPairs(
  graph: Congruence,
  nodes: readonly TermNode[],
  system: ConstraintSystem,
  domain: Domain,
): TermNode[] {
  const notBelow = new Set<string>()
  return nodes.filter(({ term, args, root }) => {
    if (root !== graph.no || args.length !== 2) return false
    const [a, b] = [at(args, 0).root, at(args, 1).root]
    if (a === b || (isConstant(a.term) && isConstant(b.term))) return false
    if (term.operator === 'eq')
      return (a.term.sort === 'text') === (domain !== 'number') && system.covers(a) && system.covers(b)
    return domainOf(term) === domain && notBelow.add(`${a.term.id} ${b.term.id}`).has(`${b.term.id} ${a.term.id}`)
  })
}

export type OrderCheck = { readonly conflict: number[] } | { readonly lemmas: Term[] }

/** Looks for a contradiction among the nodes. Otherwise it offers to split each inequation into `<` and `>`. */
export function checkOrders(graph: Congruence, nodes: readonly TermNode[], spend: (steps: number) => void): OrderCheck {
  const lemmas: Term[] = []
  for (const domain of ['number', 'binary', 'locale'] as const) {
    const system = new ConstraintSystem()
    const ofText = domain !== 'number'
    for (const node of nodes) {
      if (!ofText && isArithmetic(node.term)) system.formOf(node)
      if (domainOf(node.term) !== domain) continue
      const [left, right] = [system.formOf(at(node.args, 0)), system.formOf(at(node.args, 1))]
      if (node.root === graph.yes) system.state(left, '<', right, [node, graph.yes])
      else if (node.root === graph.no) system.state(right, '<=', left, [node, graph.no])
    }
    if (ofText && system.constraints.length === 0) continue
    if (ofText)
      system.orderTexts(
        nodes.filter(({ term }) => typeof term.value === 'string'),
        domain,
      )
    const sources = findContradiction(system.constraints, spend)
    if (sources !== undefined)
      return { conflict: graph.explain(system.equalities.filter((_, bit) => (sources >> BigInt(bit)) & 1n)) }

    const below = (x: Term, y: Term): Term => (domain === 'locale' ? keyLess(x, y, 'locale') : less(x, y))
    for (const { term } of undecidedPairs(graph, nodes, system, domain)) {
      const [a, b] = [at(term.args, 0), at(term.args, 1)]
      lemmas.push(any([equal(a, b), below(a, b), below(b, a)]))
    }
  }
  return { lemmas }
}
