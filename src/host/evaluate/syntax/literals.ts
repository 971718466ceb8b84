// Literals: of primitives, arrays, objects and templates.
import { ts } from 'ts-morph'
import { isFunctionNode } from '../../project/syntax.js'
import { ALWAYS } from '../../values/logic.js'
import type { Guarded, LexicalScope, JsValue } from '../../values/value.js'
import { copyOf } from '../../libraries/built-ins.js'
import { closureOf } from '../functions.js'
import { itemsOf } from '../items.js'
import type { Machine } from '../machine.js'
import { concatenate } from './operators.js'
import { keyOf, setField, spreadInto } from './patterns.js'
import { setProperty } from './properties.js'
import { cannotFollow } from '../unfollowed.js'

export function evaluateItems(machine: Machine, nodes: readonly ts.Expression[], scope: LexicalScope): Guarded[] {
  return nodes.flatMap((node) =>
    ts.isSpreadElement(node)
      ? itemsOf(machine, machine.evaluate(node.expression, scope))
      : [{ when: ALWAYS, value: machine.evaluate(node, scope) }],
  )
}

export function arrayLiteral(machine: Machine, node: ts.ArrayLiteralExpression, scope: LexicalScope): JsValue {
  const [only] = node.elements
  if (only && node.elements.length === 1 && ts.isSpreadElement(only)) {
    return copyOf(machine, machine.evaluate(only.expression, scope))
  }
  return machine.guardedArray(evaluateItems(machine, node.elements, scope))
}

export function objectLiteral(machine: Machine, node: ts.ObjectLiteralExpression, scope: LexicalScope): JsValue {
  const object = machine.object()
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      spreadInto(machine, object, machine.evaluate(property.expression, scope))
      continue
    }
    const key = keyOf(machine, property.name, scope)
    const value = isFunctionNode(property)
      ? closureOf(machine, property, scope)
      : machine.evaluate(ts.isPropertyAssignment(property) ? property.initializer : property.name, scope)
    if (typeof key !== 'string') setProperty(machine, object, key, value)
    else if (!ts.isAccessor(property)) setField(machine, object, key, { when: ALWAYS, value })
    else {
      const accessor = ts.isGetAccessor(property) ? { getter: value } : { setter: value }
      object.fields.set(key, { ...object.fields.get(key), when: ALWAYS, value: undefined, ...accessor })
    }
  }
  return object
}

/** A template's strings, and the values between them. */
export function templateParts(machine: Machine, node: ts.TemplateLiteral, scope: LexicalScope): [string[], JsValue[]] {
  if (!ts.isTemplateExpression(node)) return [[node.text], []]
  const strings = [node.head.text, ...node.templateSpans.map((span) => span.literal.text)]
  return [strings, node.templateSpans.map((span) => machine.evaluate(span.expression, scope))]
}

export function templateLiteral(machine: Machine, node: ts.TemplateExpression, scope: LexicalScope): JsValue {
  const [strings, values] = templateParts(machine, node, scope)
  machine.node = node
  return concatenate(
    machine,
    strings.flatMap((text, index) => (index < values.length ? [text, values[index]] : [text])),
  )
}

export function patternLiteral(machine: Machine, { text }: ts.RegularExpressionLiteral): JsValue {
  const end = text.lastIndexOf('/')
  try {
    return { kind: 'pattern', regExp: new RegExp(text.slice(1, end), text.slice(end + 1)) }
  } catch {
    return cannotFollow(machine)
  }
}
