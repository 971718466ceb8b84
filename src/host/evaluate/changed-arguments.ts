// Which of its arguments a call that is not followed may change in place.
import { ts } from 'ts-morph'
import { mayChangeArgument } from '../libraries/known-functions.js'
import { isAccess } from '../project/mutations.js'
import { type FunctionNode, nameOf, unwrap } from '../project/syntax.js'
import type { Shape } from '../types/shape.js'
import { is, type JsValue } from '../values/value.js'
import type { Machine } from './machine.js'

export interface UnfollowedCall {
  /** The function, or the receiver of the method. */
  readonly target: JsValue
  readonly method?: string
  readonly args: readonly JsValue[]
  readonly returns?: Shape
  /** Whether equal arguments give equal results. If absent, they do only for the known functions of packages. */
  readonly pure?: boolean
  /** A built-in, which keeps no argument and changes none. */
  readonly builtIn?: boolean
  /** For a function of the project: its code, and the arguments as its parameters get them. */
  readonly own?: { readonly node: FunctionNode; readonly args: readonly JsValue[] }
}

/** The way to the function, if it comes from a package or a global: `lodash.kebabCase`, `console.log`. */
export function originOfCall({ node, project }: Machine, { target, method }: UnfollowedCall): string | undefined {
  const path = is(target, 'native') ? target.name : is(target, 'unknown') && target.isOutside ? target.key : undefined
  if (path !== undefined) return method === undefined ? path : `${path}.${method}`
  const isCall = ts.isCallExpression(node) || ts.isNewExpression(node)
  return isCall ? project.references.origins.outsidePath(node.expression) : undefined
}

/** Whether the expression names an enum, or a constant that is frozen or `as const`. */
function isImmutable({ project }: Machine, expression: ts.Expression): boolean {
  const origin = project.references.origins.of(expression)
  const [node] = origin?.kind === 'declared' ? origin.nodes : []
  if (!node || !ts.isVariableDeclaration(node)) return node !== undefined && ts.isEnumDeclaration(node)
  let value = node.initializer
  while (value && ts.isSatisfiesExpression(value)) value = value.expression
  if (value && ts.isCallExpression(value))
    return project.references.origins.outsidePath(value.expression) === 'Object.freeze'
  return value !== undefined && ts.isAsExpression(value) && ts.isConstTypeReference(value.type)
}

/** The values in an argument that the caller can still reach afterwards, each with a name for it. */
function sharedParts(machine: Machine, written: ts.Expression, value: JsValue, label: string): [string, JsValue][] {
  const node = unwrap(written)
  if (ts.isIdentifier(node) || isAccess(node)) return isImmutable(machine, node) ? [] : [[label, value]]
  if (!ts.isObjectLiteralExpression(node) || !is(value, 'object')) return []
  return node.properties.flatMap((property) => {
    const name = nameOf(property) ?? ''
    const inner = ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property) && property.name
    return inner ? sharedParts(machine, inner, value.fields.get(name)?.value, `${name} of ${label}`) : []
  })
}

export function changedArguments(machine: Machine, call: UnfollowedCall, origin?: string): [string, JsValue][] {
  const { node, project } = machine
  const { own } = call
  const written = ts.isCallExpression(node) || ts.isNewExpression(node) ? (node.arguments ?? []) : []
  const isAsWritten = written.length === (own ?? call).args.length && !written.some(ts.isSpreadElement)
  const isContainer = ([, part]: [string, JsValue]): boolean =>
    machine.cases(part).some(({ value }) => {
      const kind = is(value, 'unknown') ? value.shape.type : typeof value === 'object' && value?.kind
      return kind === 'object' || kind === 'array' || kind === 'set' || kind === 'map'
    })
  return (own ?? call).args.flatMap((value, index) => {
    const label = `argument ${index}`
    const argument = isAsWritten ? written[index] : undefined
    const whole: [string, JsValue][] = [[label, value]]
    const parts = (argument ? sharedParts(machine, argument, value, label) : whole).filter(isContainer)
    if (parts.length === 0) return []
    if (own) return project.references.effects.ofFunction(own.node, index) ? parts : []
    return origin === undefined || mayChangeArgument(origin, index) ? parts : []
  })
}
