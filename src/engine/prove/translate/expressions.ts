import type { Expression, Relation } from '../../../core/algebra/operators.js'
import { BOOLEAN } from '../../../core/algebra/type.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import { exists, existsWhere, several } from '../form/nested.js'
import { adopt, and, asType, caseOf, constant, failure, holds, ifElse, isNull, or, TRUE } from '../form/scalar.js'
import { onlyValue } from './aggregates.js'
import { evaluator, riskOver, type TranslateContext, type TranslatedScalar } from './context.js'
import { castFailure } from './errors.js'
import { keepsARow } from './windows.js'

/** A relation that is empty exactly when this one is. */
function withoutLimit(relation: Relation): Relation {
  if (
    relation.kind === 'limit' &&
    relation.order.every(({ expression }) => expression.kind === 'column') &&
    keepsARow(relation.slice)
  )
    return relation.input
  if (relation.kind !== 'project') return relation
  const input = withoutLimit(relation.input)
  return input === relation.input ? relation : { ...relation, input }
}

function translateSome(context: TranslateContext, relation: Relation, condition: Expression): TranslatedScalar {
  const input = context.relation(relation)
  const somewhere = (test: (value: Expression) => Expression): Expression =>
    existsWhere(input.bag.flat(), (block) => test(evaluator(context, input.columns, block)(condition)))
  const value = or(somewhere(holds), and(somewhere(isNull), constant(null, BOOLEAN)))
  return { value, risk: riskOver(context, input, [condition]) }
}

function translateScalarQuery(context: TranslateContext, relation: Relation, { type }: Expression): TranslatedScalar {
  const { bag, risk } = context.relation(relation)
  const value = asType(onlyValue(bag.flat(), type), type)
  const tooMany = several(bag)
  if (context.refutes([tooMany])) return { value, risk }
  return { value: caseOf([{ when: tooMany, then: failure(type) }], value, type), risk: or(risk, tooMany) }
}

function riskOf(context: TranslateContext, expression: Expression, value: Expression): Expression {
  if (expression.kind === 'fail') return TRUE
  if (expression.kind !== 'case')
    return or(castFailure(value), ...operandsOf(expression).map((operand) => context.scalar(operand).risk))
  return expression.branches.reduceRight((later, { when, then }) => {
    const test = context.scalar(when)
    return or(test.risk, ifElse(holds(test.value), context.scalar(then).risk, later))
  }, context.scalar(expression.otherwise).risk)
}

export function translateExpression(context: TranslateContext, expression: Expression): TranslatedScalar {
  switch (expression.kind) {
    case 'exists': {
      const { bag, risk } = context.relation(withoutLimit(expression.relation))
      return { value: exists(bag.flat()), risk }
    }
    case 'some':
      return translateSome(context, expression.relation, expression.condition)
    case 'scalar':
      return translateScalarQuery(context, expression.relation, expression)
    default: {
      const value = adopt(expression, (operand) => context.scalar(operand).value)
      return { value, risk: riskOf(context, expression, value) }
    }
  }
}
