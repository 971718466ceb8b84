// Canonical text for values. It names unknowns, so equal text must mean equal values.
import { createHash } from 'node:crypto'
import { ts } from 'ts-morph'
import { freeNamesIn } from '../project/mutations.js'
import { nameOf, perNode } from '../project/syntax.js'
import { ALWAYS, conjunctsOf, not, overlaps, simplify } from './logic.js'
import { casesOf } from './union.js'
import {
  type ConditionAtom,
  type Variable,
  type Condition,
  isPrimitive,
  type JsPrimitive,
  type LexicalScope,
  type UnknownValue,
  type JsValue,
} from './value.js'

const LONGEST_NAME = 90

export function digest(text: string): string {
  return createHash('sha1').update(text).digest('hex').slice(0, 10)
}

export function shorten(text: string): string {
  return text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 20)}…${digest(text)}` : text
}

/** Stands for a piece of code, whatever its layout, its comments and the names of its variables. */
const digestOfCode = perNode((node: ts.Node): string => {
  const variables: string[] = []
  const textOf = (inner: ts.Node): string => {
    if (!ts.isIdentifier(inner)) return 'text' in inner ? JSON.stringify(inner.text) : ''
    if (!variables.includes(inner.text)) variables.push(inner.text)
    const { parent } = inner
    const declares = ts.isParameter(parent) || ts.isVariableDeclaration(parent)
    const isMember = !declares && (('name' in parent && parent.name === inner) || ts.isBindingElement(parent))
    return isMember ? inner.text : String(variables.indexOf(inner.text))
  }
  const parts: string[] = []
  const visit = (inner: ts.Node): void => {
    if (ts.isTypeNode(inner) && !ts.isExpressionWithTypeArguments(inner)) return
    parts.push(`(${inner.kind} ${'operator' in inner ? String(inner.operator) : ''} ${textOf(inner)}`)
    ts.forEachChild(inner, visit)
    parts.push(')')
  }
  visit(node)
  return digest(parts.join(''))
})

export function findVariable(scope: LexicalScope | undefined, name: string): Variable | undefined {
  for (let at = scope; at; at = at.parent) {
    const cell = at.variables.get(name)
    if (cell) return cell
  }
  return undefined
}

/** A piece of code that is not followed. */
export interface CodeDescription {
  readonly node: ts.Node
  /** Stands for its syntax and the values of the local variables that it reads. */
  readonly pattern: string
  /** The other names that it reads: top-level declarations, imports and globals. */
  readonly outerNames: readonly string[]
  /** A digest of the pattern and those names. */
  readonly name: string
}

let opaqueCount = 0

export class Describer {
  /** The unknowns that the described values hold. */
  readonly unknowns = new Set<UnknownValue>()
  /** Those of them that are there as values, and not only in a condition. */
  readonly shown = new Set<UnknownValue>()
  /** The code in them, which is described and not followed. */
  readonly unfollowed = new Set<ts.Node>()
  private readonly texts = new Map<object, string>()

  constructor(
    private readonly context: Condition,
    /** Gives what a value has become, if the code changed it in place. */
    private readonly current: (value: JsValue) => JsValue = (value) => value,
    private readonly nameCode: (code: CodeDescription) => string = ({ name }) => name,
  ) {}

  value(original: JsValue): string {
    if (isPrimitive(original)) {
      if (typeof original === 'bigint') return `${original}n`
      return typeof original === 'string' ? JSON.stringify(original) : String(original)
    }
    const known = this.texts.get(original)
    if (known !== undefined) return known
    this.texts.set(original, '(itself)')
    const value = this.current(original)
    const text = shorten(isPrimitive(value) ? this.value(value) : this.compound(value, original))
    this.texts.set(original, text)
    return text
  }

  list(values: readonly JsValue[]): string {
    return values.map((value) => this.value(value)).join(', ')
  }

  /** Code with the values of the local variables that it reads. */
  code(node: ts.Node, scope: LexicalScope): string {
    this.unfollowed.add(node)
    const names = freeNamesIn(node)
    const locals = names.map((name) => {
      const cell = findVariable(scope, name)
      return cell && this.value(cell.value)
    })
    return this.nameCode({
      node,
      pattern: `${digestOfCode(node)} ${locals.join()}`,
      outerNames: names.filter((_, index) => locals[index] === undefined),
      name: digest(`${digestOfCode(node)} ${names.map((name, index) => locals[index] ?? name).join()}`),
    })
  }

  condition(condition: Condition): string {
    if (!condition.branch) return String(condition === ALWAYS)
    const text = this.texts.get(condition) ?? shorten(this.decision(condition, condition.branch))
    this.texts.set(condition, text)
    return text
  }

  private compound(value: Exclude<JsValue, JsPrimitive>, original: JsValue): string {
    switch (value.kind) {
      case 'unknown':
        this.unknowns.add(value)
        this.shown.add(value)
        return value.key
      case 'union': {
        const cases = casesOf(value, this.context)
        // A value that was changed in place under a condition is one of its own alternatives.
        const show = (inner: JsValue): string =>
          inner === original && !isPrimitive(inner) ? this.compound(inner, undefined) : this.value(inner)
        if (cases.length === 1) return show(cases[0]?.value)
        const texts = cases.map((item) => this.guarded(item.when, show(item.value)))
        return `(${texts.sort().join(' | ')})`
      }
      case 'array': {
        const items = value.items.filter(({ when }) => overlaps(when, this.context))
        return `[${items.map((item) => this.guarded(item.when, this.value(item.value))).join(', ')}]`
      }
      case 'object': {
        const fields = [...value.fields].map(([name, field]) =>
          this.guarded(field.when, `${JSON.stringify(name)}: ${this.value(field.getter ?? field.value)}`),
        )
        const rest = value.rest === undefined ? [] : [`...${this.value(value.rest)}`]
        return `${value.class ? this.value(value.class) : ''}{${[...rest, ...fields].join(', ')}}`
      }
      case 'set':
      case 'map':
        return `${value.kind}(${this.value(value.contents)})`
      case 'pattern':
        return String(value.regExp)
      case 'closure':
        return `${nameOf(value.node) ?? 'function'}@${this.code(value.node, value.scope)}`
      case 'class':
        return `${nameOf(value.node) ?? 'class'}@${this.code(value.node, value.scope)}`
      case 'native':
        return value.name
      case 'chain':
        return value.step.kind === 'db' ? 'db' : `(builder ${++opaqueCount})`
      default:
        return `(opaque ${++opaqueCount})`
    }
  }

  private guarded(when: Condition, text: string): string {
    const condition = simplify(when, this.context)
    return condition === ALWAYS ? text : `${text} if ${this.condition(condition)}`
  }

  private decision(condition: Condition, { atom, yes, no }: NonNullable<Condition['branch']>): string {
    if (!yes.branch && !no.branch) return `${yes === ALWAYS ? '' : '!'}${this.atom(atom)}`
    // Sorting makes the text independent of the order in which the code asked its questions.
    const join = (parts: Condition[], operator: string): string =>
      `(${parts
        .map((part) => this.condition(part))
        .sort()
        .join(operator)})`
    const conjuncts = conjunctsOf(condition)
    if (conjuncts.length > 1) return join(conjuncts, ' && ')
    const disjuncts = conjunctsOf(not(condition)).map(not)
    if (disjuncts.length > 1) return join(disjuncts, ' || ')
    return `(${this.atom(atom)} ? ${this.condition(yes)} : ${this.condition(no)})`
  }

  private atom({ subject, test }: ConditionAtom): string {
    if (subject.kind === 'unknown') this.unknowns.add(subject)
    const text = subject.kind === 'unknown' ? subject.key : this.value(subject)
    if (typeof test === 'string') return `${test}(${text})`
    return 'equals' in test ? `(${text} === ${this.value(test.equals)})` : `(${text} > ${test.above})`
  }
}
