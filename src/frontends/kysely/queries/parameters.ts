// The unknown arguments with which a function is called to find its queries.
import { ts } from 'ts-morph'
import type { Machine } from '../../../host/evaluate/machine.js'
import { findAll, nameOf, parametersOf } from '../../../host/project/syntax.js'
import type { Shape } from '../../../host/types/shape.js'
import type { Closure, JsValue } from '../../../host/values/value.js'
import { EXPRESSION_BUILDER } from '../types.js'

const ONLY_OF_EXPRESSIONS = /^(?:eb|exists|selectFrom)$/
const EXPRESSION_METHOD = /^(?:and|or|not|exists|ref|val|lit|between|case|cast|parens)$/

/** Whether a parameter without a type is used as an expression builder: `x('a', '=', 1)`, `x.or(…)`, `{ exists }`. */
function isUsedAsExpressionBuilder({ name, parent }: ts.ParameterDeclaration): boolean {
  const calls = findAll(parent, ts.isCallExpression).filter(ts.isCallExpression)
  if (ts.isObjectBindingPattern(name)) {
    return name.elements.some(
      (field) =>
        ONLY_OF_EXPRESSIONS.test((field.propertyName ?? field.name).getText()) &&
        calls.some(({ expression }) => expression.getText().split('.', 1)[0] === field.name.getText()),
    )
  }
  return calls.some(({ expression, arguments: [, operator, ...rest] }) => {
    if (expression.getText() === name.getText())
      return rest.length === 1 && !!operator && ts.isStringLiteralLike(operator)
    if (!ts.isPropertyAccessExpression(expression) || expression.expression.getText() !== name.getText()) return false
    return EXPRESSION_METHOD.test(expression.name.text)
  })
}

export function unknownArguments(
  machine: Machine,
  { node }: Closure,
  depth: number,
  labels: Map<string, string>,
): JsValue[] {
  const { annotations, symbols } = machine
  const list = depth > 1 ? `arguments${depth}` : 'arguments'
  symbols.forget((key) => key.includes(`${list}[`) || key.includes('…'))
  const parameters = parametersOf(node)
  const shapes = annotations.parameters(node).map((shape, index): Shape => {
    const parameter = parameters[index]
    return shape.guess && parameter && isUsedAsExpressionBuilder(parameter) ? EXPRESSION_BUILDER : shape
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
