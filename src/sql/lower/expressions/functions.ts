// Finds what an operator or a scalar function means: modelled, generic, the schema's own, or unknown.
import { FALSE, isNull, not, same, TRUE } from '../../../core/algebra/build.js'
import type { Expression, WholeRow } from '../../../core/algebra/operators.js'
import type { SqlType } from '../../../core/algebra/type.js'
import { formatValue } from '../../../core/algebra/value-text.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { CallSyntax } from '../../syntax/ast.js'
import { catalogKey, type FunctionDefinition } from '../../catalog.js'
import { seemsNotScalar, seemsVolatile } from '../../dialects/other-functions.js'
import { lookUp } from '../../dialects/rules.js'
import { resolveTypeName } from '../../type-names.js'
import { comparison, COMPARISONS, nullTest, sameness } from '../../values/comparison.js'
import { fallible, opaque, settle, UNKNOWN, type Operand } from '../../values/operand.js'
import { unconstrained } from '../../values/traits.js'
import type { LowerContext } from '../scope.js'

function applyBuiltIn(
  context: LowerContext,
  name: string,
  operands: readonly Operand[],
  label: string = name,
): Operand {
  const { functions, signatures } = context.rules
  const modelled = label === name ? lookUp(functions, name, operands.length)?.(...operands) : undefined
  if (modelled) return modelled
  const signature = signatures.get(name)
  const type = signature ? (signature.type ?? unconstrained(operands[0]?.type ?? UNKNOWN)) : UNKNOWN
  return (signature?.mayFail ? fallible : opaque)(label, operands, type, signature?.nulls ?? 'unknown')
}

export function applyOperator(
  context: LowerContext,
  operator: string,
  operands: readonly [Operand, ...Operand[]],
): Operand {
  const { rules } = context
  const [left, right] = operands
  if (operator === 'not') return not(rules.condition(left))
  if (operator === 'is null' || operator === 'is not null') return nullTest(left, operator !== 'is null')
  const positive = /^not (.*)|^is not\b(.*)|^!(~.*)/.exec(operator)
  if (positive && (right || !operator.startsWith('!')))
    return not(rules.condition(applyOperator(context, positive[1] ?? positive[3] ?? `is${positive[2]}`, operands)))
  if (operator === 'is true' || operator === 'is false')
    return same(rules.condition(left), operator === 'is true' ? TRUE : FALSE)
  if (operator === 'is unknown') return isNull(rules.condition(left))
  if (right && operator === 'is distinct from') return not(sameness(rules, left, right))
  const compared = COMPARISONS.find((one) => one === operator)
  return right && compared ? comparison(rules, compared, left, right) : applyBuiltIn(context, operator, operands)
}

/** The name of the built-in function that the call may mean. */
export function builtInName({ name, namespace }: CallSyntax, { rules }: LowerContext): string | undefined {
  if (namespace !== undefined && namespace !== 'pg_catalog') return undefined
  return rules.behaviour.caseSensitiveNames ? name : name.toLowerCase()
}

export function ownFunction({ name, namespace }: CallSyntax, { schema }: LowerContext): FunctionDefinition | undefined {
  return schema.functions.get(catalogKey(schema.dialect, name, namespace))
}

export function isGeneric({ name }: CallSyntax, { options }: LowerContext): boolean {
  return options.functions?.some((generic) => generic.name.toLowerCase() === name.toLowerCase()) ?? false
}

/** A whole row is passed as its columns. The call goes by the declared name, which is how a counterexample finds it. */
function applyGeneric(
  call: CallSyntax,
  operands: readonly Operand[],
  { options, schema }: LowerContext,
): Expression | undefined {
  const generic = options.functions?.find(({ name }) => name.toLowerCase() === call.name.toLowerCase())
  if (!generic) return undefined
  const values = operands.flatMap((operand) =>
    operand.kind === 'row' ? operand.fields.map(({ value }) => value) : [operand],
  )
  const type = /^bool(ean)?$/i.test(generic.returns)
    ? TRUE.type
    : resolveTypeName(generic.returns, schema.dialect, schema.types)
  const argumentTypes = operands.map((operand): SqlType | WholeRow =>
    operand.kind === 'row'
      ? { kind: 'row', columns: operand.fields.map(({ name, value }) => ({ name, type: value.type })) }
      : operand.type,
  )
  const { name } = generic
  return {
    kind: 'opaque',
    name,
    operands: values.map(settle),
    nulls: 'unknown',
    type,
    generic: { name, argumentTypes },
  }
}

function volatileCall(name: string, operands: readonly Operand[], type: SqlType): Operand {
  const texts = operands.map((operand) => {
    const value = operand.kind === 'argument' ? undefined : settle(operand)
    if (value?.kind === 'constant') return value.value === null ? 'null' : formatValue(value.value, value.type)
    if (value?.kind === 'opaque' && value.operands.length === 0) return value.name
    throw unsupported(`the volatile call ${name}(...)`)
  })
  return { kind: 'fresh', name: `${name}(${texts.join(', ')})`, type }
}

export function applyFunction(call: CallSyntax, operands: readonly Operand[], context: LowerContext): Operand {
  const generic = applyGeneric(call, operands, context)
  if (generic) return generic
  const name = builtInName(call, context)
  const own = ownFunction(call, context)
  const { functions, signatures, volatile } = context.rules
  const plain = name ?? call.name
  const modelled = name !== undefined && lookUp(functions, name, operands.length) !== undefined
  const unknown = !own && !modelled && !signatures.has(plain)
  if (own ? own.volatile : volatile.has(plain) || (unknown && seemsVolatile(plain)))
    return volatileCall(plain, operands, own?.returns ?? UNKNOWN)
  if (unknown && seemsNotScalar(plain, context.rules))
    throw unsupported(`the function ${plain}(), which may be an aggregate or return rows`)

  const qualified = [call.namespace === 'public' || name ? undefined : call.namespace, plain].filter(Boolean).join('.')
  const label = call.operandNames ? `${qualified}[${call.operandNames.join()}]` : qualified
  // Which of two overloads the engine picks is not worked out.
  if (own && (modelled || signatures.has(name ?? ''))) return opaque(label, operands, UNKNOWN, 'unknown')
  if (own) return opaque(label, operands, own.returns, own.strict ? 'propagates' : 'unknown')
  if (modelled && operands.length === 0 && !/time|now|date|day|epoch|^json/.test(plain))
    throw invalid(`${plain}() needs operands`)
  const swapped = context.rules.behaviour.swappedCalls.includes(plain)
  const ordered = swapped ? [...operands.slice(0, 2).reverse(), ...operands.slice(2)] : operands
  return applyBuiltIn(context, call.namespace === undefined || name ? plain : qualified, ordered, label)
}
