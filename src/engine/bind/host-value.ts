// JavaScript's operators on the inputs, in the algebra.
import * as build from '../../core/algebra/build.js'
import { at } from '../../core/algebra/lists.js'
import type { Expression, Relation } from '../../core/algebra/operators.js'
import { BIGINT, BOOLEAN, DECIMAL, isNumberType, isNumeric, type SqlType, TEXT } from '../../core/algebra/type.js'
import { sameType, typeKey } from '../../core/algebra/type-compatibility.js'
import { canonicalJson, parseValue } from '../../core/algebra/value-text.js'
import { unsupported } from '../../core/problem.js'
import { fitsInteger } from '../../sql/values/numbers.js'
import type { HostConstant, HostValue, Input } from '../../core/pair/pair.js'
import { type PairArguments, constantAs, naturalType } from './arguments.js'
import { CLOCK, lowerCall, typeOfCall } from './host-functions.js'

type Binary = Extract<HostValue, { kind: 'binary' }>

function constantType(value: HostConstant): Input['type'] {
  return value === null
    ? 'unknown'
    : typeof value === 'string'
      ? 'string'
      : typeof value === 'number'
        ? 'number'
        : 'boolean'
}

function rejected(type: SqlType): Expression {
  return { kind: 'fail', cause: `the parameter is not a valid ${type.kind}`, type }
}

function isArithmetic({ operator }: Binary): boolean {
  return operator === '+' || operator === '-' || operator === '*'
}

export class HostValues {
  constructor(readonly args: PairArguments) {}

  /** The JavaScript type of the value, or of its elements. */
  hostType(value: HostValue): Input['type'] {
    switch (value.kind) {
      case 'input':
      case 'element':
        return this.args.input(value.name).type
      case 'constant':
        return value.from ?? constantType(value.value)
      case 'undefined':
        return 'unknown'
      case 'date':
      case 'now':
        return 'date'
      case 'call':
        return typeOfCall(value)
      case 'concat':
        return 'string'
      case 'length':
        return 'number'
      case 'binary':
        return isArithmetic(value) ? 'number' : 'boolean'
      case 'array':
      case 'conditional': {
        const options = value.kind === 'array' ? value.elements : [value.then, value.otherwise]
        return options.map((option) => this.hostType(option)).find((type) => type !== 'unknown') ?? 'unknown'
      }
      default:
        return 'boolean'
    }
  }

  isArray(value: HostValue): boolean {
    if (value.kind === 'conditional') return this.isArray(value.then) || this.isArray(value.otherwise)
    return value.kind === 'array' || (value.kind === 'input' && this.args.input(value.name).array)
  }

  /** Whether the value is truthy. Never NULL. */
  truthy(value: HostValue): Expression {
    const { args } = this
    switch (value.kind) {
      case 'constant':
        return value.value ? build.TRUE : build.FALSE
      case 'undefined':
        return build.FALSE
      case 'date':
      case 'now':
      case 'array':
        return build.TRUE
      case 'truthy':
        return this.truthy(value.operand)
      case 'not':
        return build.not(this.truthy(value.operand))
      case 'isUndefined':
        return this.isUndefined(value.operand)
      case 'isNull':
        return build.and(this.isNullish(value.operand), build.not(this.isUndefined(value.operand)))
      case 'all':
      case 'any':
        return (value.kind === 'all' ? build.and : build.or)(...value.operands.map((operand) => this.truthy(operand)))
      case 'conditional':
        return build.ifElse(this.truthy(value.when), this.truthy(value.then), this.truthy(value.otherwise))
      case 'binary':
        return isArithmetic(value) ? this.isNonEmpty(value) : this.comparison(value)
      case 'input':
        if (args.input(value.name).array) return build.not(args.isNullish(value.name))
        if (this.hostType(value) === 'string') args.tested.add(value.name)
        return build.and(this.isNonEmpty(value), build.not(args.isBlank(value.name)))
      default:
        return this.isNonEmpty(value)
    }
  }

  /** The value as a parameter of this type. */
  as(value: HostValue, type: SqlType): Expression {
    const { args } = this
    if (this.isArrayInPlaceOfValue(value, type)) return this.arrayAsValue(value, type)
    switch (value.kind) {
      case 'constant':
        if (this.rejects(value, type) === build.TRUE) return rejected(type)
        if (type.kind === 'json' && args.driver.stringifiesJson && value.from !== 'object' && value.value !== null)
          return constantAs(JSON.stringify(value.value), type)
        if (type.kind === 'json' && value.from === 'object')
          return constantAs(canonicalJson(String(value.value)) ?? value.value, type)
        return constantAs(value.value, type)
      case 'undefined':
        return build.constant(null, type)
      case 'date':
        return constantAs(value.iso, type)
      case 'array':
        return build.call(
          'buildArray',
          value.elements.map((element) => this.as(element, this.elementType(value, type))),
          type,
        )
      case 'conditional':
        return build.ifElse(this.truthy(value.when), this.as(value.then, type), this.as(value.otherwise, type), type)
      case 'input': {
        if (!args.input(value.name).array) break
        const element = this.elementType(value, type)
        args.noteUse(value.name, element)
        return args.whole(value.name, type, (own) => this.converted(value.name, own, element))
      }
    }
    if (value.kind !== 'input' && value.kind !== 'element') return this.convert(this.computed(value, type), type)
    args.noteUse(value.name, type)
    const converted = this.converted(value.name, this.own(value), type)
    const blank = value.kind === 'input' ? args.isBlank(value.name) : build.FALSE
    return blank === build.FALSE
      ? converted
      : build.ifElse(blank, { kind: 'fail', cause: `'' is not a ${type.kind}`, type }, converted)
  }

  /** The condition under which the server rejects the value for a parameter of this type, before it reads any row. */
  rejects(value: HostValue, type: SqlType): Expression {
    if (!this.args.behaviour.infersParameterTypes) return build.FALSE
    if (value.kind === 'constant') {
      if (value.value === null || (typeof value.value === 'string' && value.from !== 'bigint')) return build.FALSE
      const parsed = isNumberType(type) ? parseValue(String(value.value), type) : 0
      return isNumeric(parsed) && (type.kind !== 'integer' || fitsInteger(parsed, type.bits)) ? build.FALSE : build.TRUE
    }
    if (!this.isArrayInPlaceOfValue(value, type) || type.kind === 'text' || type.kind === 'other') return build.FALSE
    const isThere = value.kind === 'array' ? build.TRUE : build.not(this.isNullish(value))
    // `{}` is also JSON, though of an object.
    return type.kind === 'json' ? build.and(isThere, this.truthy({ kind: 'length', operand: value })) : isThere
  }

  private isArrayInPlaceOfValue(value: HostValue, type: SqlType): boolean {
    const { driver } = this.args
    if (value.kind === 'conditional' || !this.isArray(value) || type.kind === 'array') return false
    // Where the driver cannot send an array at all, it is taken to have been turned into JSON on the way.
    return driver.cannotSend.array === undefined && !(type.kind === 'json' && driver.stringifiesJson)
  }

  private arrayAsValue(value: HostValue, type: SqlType): Expression {
    const { driver } = this.args
    if (driver.arrays === 'list')
      throw unsupported(`an array that ${driver.name} writes as a list of values, other than in IN`)
    const array = this.as(value, this.naturalArrayType(value))
    const accepted: Expression =
      type.kind === 'json'
        ? build.ifElse(this.isNullish(value), build.constant(null, type), build.constant('{}', type))
        : { kind: 'opaque', name: `an array read as ${typeKey(type)}`, operands: [array], nulls: 'strict', type }
    const rejects = this.rejects(value, type)
    return rejects === build.FALSE ? accepted : build.ifElse(rejects, rejected(type), accepted)
  }

  naturalArrayType(value: HostValue): SqlType {
    return { kind: 'array', element: naturalType(this.hostType(value)) }
  }

  /** One row for each element. A null array has one NULL, which is how `= any(null)` behaves. */
  elements(value: HostValue, type: SqlType): Relation {
    const column = build.freshColumn('element', type)
    const values = (rows: readonly Expression[]): Relation => {
      return { kind: 'values', columns: [build.freshColumn('element', type)], rows: rows.map((row) => [row]) }
    }
    const either = (condition: Expression, left: Relation, right: Relation): Relation => {
      const sides = { left: build.filter(left, condition), right: build.filter(right, build.not(condition)) }
      return { kind: 'set', operator: 'union', all: true, ...sides, columns: [column] }
    }
    if (value.kind === 'array') return values(value.elements.map((element) => this.as(element, type)))
    if (value.kind === 'conditional')
      return either(this.truthy(value.when), this.elements(value.then, type), this.elements(value.otherwise, type))
    const onlyNull = values([build.constant(null, type)])
    if (value.kind !== 'input') return onlyNull

    const { args } = this
    args.noteUse(value.name, type)
    args.length(value.name)
    const own = build.freshColumn('element', args.typeOf(value.name))
    const binding = {
      column: build.freshColumn('element', type),
      expression: this.converted(value.name, build.reference(own), type),
    }
    const rows = build.project({ kind: 'elements', parameter: value.name, column: own }, [binding])
    const nullish = args.isNullish(value.name)
    return nullish === build.FALSE ? rows : either(nullish, onlyNull, rows)
  }

  private elementType(array: HostValue, type: SqlType): SqlType {
    return type.kind === 'array' ? type.element : naturalType(this.hostType(array))
  }

  private convert(expression: Expression, type: SqlType): Expression {
    if (sameType(expression.type, type)) return expression
    // Most drivers send a string as it is, and the engine reads it as JSON.
    if (expression.type.kind === 'text' && type.kind === 'json' && !this.args.driver.stringifiesJson) {
      return { kind: 'opaque', name: 'text read as json', operands: [expression], nulls: 'strict', type }
    }
    // Only a parameter that is typed as a date loses its time of day.
    if (expression.type.kind === 'timestamp' && type.kind === 'date' && !this.args.behaviour.infersParameterTypes)
      return expression
    const cast = build.cast(expression, type)
    if (!this.args.behaviour.infersParameterTypes || type.kind !== 'integer' || expression.type.kind !== 'decimal')
      return cast
    const fractional = build.compare('<>', expression, build.call('floor', [expression], DECIMAL))
    return build.ifElse(fractional, { kind: 'fail', cause: 'the argument is not an integer', type }, cast)
  }

  private converted(name: string, own: Expression, type: SqlType): Expression {
    const { oneOf } = this.args.input(name)
    if (!oneOf || type.kind === own.type.kind) return this.convert(own, type)
    const branches = oneOf.map((option) => ({
      when: build.compare('=', own, constantAs(option, own.type)),
      then: constantAs(option, type),
    }))
    return build.caseOf(branches, build.constant(null, type), type)
  }

  /** The value in its own type, before any conversion for the place where it is used. */
  private own(value: HostValue): Expression {
    if (value.kind === 'input') return this.args.value(value.name)
    if (value.kind === 'now' || value.kind === 'call') return this.computed(value, TEXT)
    return value.kind === 'element'
      ? this.args.element(value.name, value.index)
      : this.as(value, this.isArray(value) ? this.naturalArrayType(value) : naturalType(this.hostType(value)))
  }

  private computed(value: HostValue, wanted: SqlType): Expression {
    if (value.kind === 'now') return CLOCK
    if (value.kind === 'call') return lowerCall(value, (operand, type) => this.as(operand, type))
    if (value.kind === 'concat') {
      const texts = value.operands.map((operand) => this.spelledOut(operand))
      return texts.reduce((left, right) => build.call('concat', [left, right], TEXT), build.constant('', TEXT))
    }
    if (value.kind === 'length') {
      const { operand } = value
      if (operand.kind === 'array') return build.integer(operand.elements.length)
      if (operand.kind === 'input' && this.isArray(operand)) return this.args.length(operand.name)
      if (operand.kind !== 'conditional') return build.call('length', [this.convert(this.own(operand), TEXT)], BIGINT)
      const lengthOf = (option: HostValue): Expression => this.computed({ kind: 'length', operand: option }, wanted)
      return build.ifElse(this.truthy(operand.when), lengthOf(operand.then), lengthOf(operand.otherwise))
    }
    if (value.kind !== 'binary' || !isArithmetic(value)) return this.truthy(value)
    const type = wanted.kind === 'integer' ? wanted : DECIMAL
    const operands = [value.left, value.right].map((operand) => this.as(operand, type))
    return build.call(value.operator === '+' ? 'add' : value.operator === '-' ? 'subtract' : 'multiply', operands, type)
  }

  /** The value as a template literal prints it, 'null' and 'undefined' included. */
  private spelledOut(value: HostValue): Expression {
    const nullish = this.isNullish(value)
    if (value.kind === 'input' && this.hostType(value) !== 'string') this.args.noteUse(value.name, TEXT)
    const text =
      value.kind === 'constant' ? build.constant(String(value.value), TEXT) : this.convert(this.own(value), TEXT)
    if (nullish === build.FALSE) return text
    const word = build.ifElse(this.isUndefined(value), build.constant('undefined', TEXT), build.constant('null', TEXT))
    return build.ifElse(nullish, word, text)
  }

  isNullish(value: HostValue): Expression {
    if (value.kind === 'input') return this.args.isNullish(value.name)
    if (value.kind === 'conditional')
      return build.ifElse(this.truthy(value.when), this.isNullish(value.then), this.isNullish(value.otherwise))
    return value.kind === 'undefined' || (value.kind === 'constant' && value.value === null) ? build.TRUE : build.FALSE
  }

  isUndefined(value: HostValue): Expression {
    if (value.kind === 'input') return this.args.isUndefined(value.name)
    if (value.kind === 'conditional')
      return build.ifElse(this.truthy(value.when), this.isUndefined(value.then), this.isUndefined(value.otherwise))
    return value.kind === 'undefined' ? build.TRUE : build.FALSE
  }

  private isNonEmpty(value: HostValue): Expression {
    const [own, hostType] = [this.own(value), this.hostType(value)]
    if (own.type.kind === 'boolean') return build.isTrue(own)
    const isNumber = isNumberType(own.type) && hostType !== 'string'
    const empty = isNumber ? 0 : own.type.kind === 'text' && hostType !== 'date' ? '' : undefined
    if (empty === undefined) return build.not(build.isNull(own))
    const comparable = isNumber ? own : this.convert(own, TEXT)
    return build.isTrue(build.compare('<>', comparable, build.constant(empty, comparable.type)))
  }

  private comparison({ operator, left, right }: Binary): Expression {
    const sides = [left, right]
    const known = sides.map((side) => this.hostType(side)).find((type) => type !== 'unknown') ?? 'unknown'
    for (const side of sides) {
      if (side.kind === 'input' && this.hostType(side) === 'unknown' && known !== 'unknown')
        this.args.noteUse(side.name, naturalType(known))
    }
    const first = this.own(left.kind === 'constant' ? right : left).type
    const type =
      first.kind === 'text' || (first.kind === 'enum' && known === 'string')
        ? TEXT
        : isNumberType(first)
          ? DECIMAL
          : first
    const operands = sides.map((side) =>
      side.kind === 'constant' ? constantAs(side.value, type) : this.convert(this.own(side), type),
    )
    // A constant that is no value of the type, such as 'x' for a uuid, is simply unequal. JavaScript raises no error
    // there.
    if (sides.some((side, index) => side.kind === 'constant' && at(operands, index).kind !== 'constant')) {
      const [input, constant] = left.kind === 'constant' ? [right, left] : [left, right]
      if (input.kind !== 'input' || constant.kind !== 'constant' || constant.value !== '' || operator !== '===')
        return build.FALSE
      this.args.tested.add(input.name)
      return this.args.isBlank(input.name)
    }
    if (operator === '<' || operator === '<=')
      return build.isTrue(build.compare(operator, at(operands, 0), at(operands, 1)))
    const sameKindOfNothing = build.compare('=', this.isUndefined(left), this.isUndefined(right))
    return { kind: 'and', operands: [build.same(at(operands, 0), at(operands, 1)), sameKindOfNothing], type: BOOLEAN }
  }
}
