import type { Expression } from '../../../core/algebra/operators.js'
import { invalid } from '../../../core/problem.js'
import type { Expr, SelectItem } from '../../syntax/ast.js'
import { within } from '../../syntax/position.js'
import { isUntyped, settle, type Operand, type Untyped } from '../../values/operand.js'
import { traitsOf } from '../../values/traits.js'
import { Identities } from '../expressions/identity.js'
import { sourceOfStar } from '../names.js'
import { sameName, type LowerContext, type NameScope } from '../scope.js'

export interface ListedItem {
  readonly name: string
  readonly aliased: boolean
  readonly at: number
  /** Replaced by its value once that is asked for, so that all who ask share it. */
  operand: Operand
}

/** The items of a SELECT or a RETURNING. */
export class SelectList {
  readonly items: ListedItem[] = []

  constructor(private readonly context: LowerContext) {}

  add({ expr, alias, text }: SelectItem, scope: NameScope): void {
    const { at } = expr
    if (expr.kind !== 'star') {
      const operand = this.context.expression(expr, scope)
      this.items.push({ name: alias ?? this.nameOf(expr, operand, text), aliased: alias !== undefined, operand, at })
      return
    }
    const { fields } = within(this.context.parsed.sql, at, () =>
      expr.qualifier.length > 0 || scope.sources.length === 0 ? sourceOfStar(scope, expr.qualifier) : scope,
    )
    const aliased = this.context.rules.behaviour.sortsByAnyOutput
    this.items.push(...fields.map(({ name, value }) => ({ name, aliased, operand: value, at })))
  }

  valueOf(item: ListedItem): Expression {
    const value = within(this.context.parsed.sql, item.at, () => {
      if (traitsOf(item.operand.type).subqueryRow) throw invalid('the subquery must have one column')
      return settle(item.operand)
    })
    item.operand = value
    return value
  }

  untyped({ operand }: ListedItem): Untyped | undefined {
    return isUntyped(operand) ? operand : undefined
  }

  /** The item with this name. Of several that differ, PostgreSQL refuses to pick one. */
  named(name: string): Expression | undefined {
    const matching = this.items.filter((item) => sameName(this.context, item.name, name))
    const lenient = !this.context.rules.behaviour.strict
    const aliased = lenient ? matching.find((item) => item.aliased) : undefined
    const [first, ...others] = (aliased ? [aliased] : matching).map((item) => this.valueOf(item))
    const identities = new Identities()
    if (first && others.some((other) => !identities.same(first, other)))
      throw invalid(`the column ${name} is ambiguous`)
    return first
  }

  /** The item that a number in GROUP BY or ORDER BY stands for. */
  numbered(expr: Expr): Expression | undefined {
    const { strict } = this.context.rules.behaviour
    const whole = expr.kind === 'number' && /^-?\d+$/.test(expr.text)
    if (strict && !whole && ['number', 'string', 'null', 'boolean'].includes(expr.kind))
      throw invalid('a constant in GROUP BY or ORDER BY must be the position of a column')
    if (!whole) return undefined
    const item = this.items[Number(expr.text) - 1]
    if (!item) throw invalid(`there is no column number ${expr.text} in the select list`)
    return this.valueOf(item)
  }

  private nameOf(expr: Expr, operand: Operand, text: string): string {
    const { unnamedColumns } = this.context.rules.behaviour
    if (unnamedColumns === 'byFunction') return nameByFunction(expr) ?? '?column?'
    if (expr.kind === 'name' && unnamedColumns === 'byColumn' && operand.kind === 'column') return operand.column.name
    if (expr.kind === 'name') return expr.parts.at(-1) ?? text
    return expr.kind === 'string' && unnamedColumns === 'byText' ? expr.text : text
  }
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  ...{
    int: 'int4',
    integer: 'int4',
    bigint: 'int8',
    smallint: 'int2',
    decimal: 'numeric',
    real: 'float4',
    float: 'float8',
  },
  ...{ 'double precision': 'float8', boolean: 'bool', char: 'bpchar', 'character varying': 'varchar' },
  ...{ 'timestamp with time zone': 'timestamptz', 'timestamp without time zone': 'timestamp' },
}

const CALL_NAMES: Readonly<Record<string, string>> = {
  trim: 'btrim',
  both: 'btrim',
  leading: 'ltrim',
  trailing: 'rtrim',
}

/** PostgreSQL's name for the column. With `strong`, only one that a cast or a CASE around it would keep. */
function nameByFunction(expr: Expr, strong: boolean = false): string | undefined {
  switch (expr.kind) {
    case 'name':
      return expr.parts.at(-1)
    case 'field':
      return expr.name
    case 'call': {
      const [side] = expr.operands
      const name = expr.name === 'trim_from' && side?.kind === 'string' ? side.text : expr.name
      return Object.hasOwn(CALL_NAMES, name) ? CALL_NAMES[name] : name
    }
    case 'cast': {
      const type = expr.name.toLowerCase().replace(/\(.*\)|\[\]|"|^.*\./g, '')
      return nameByFunction(expr.operand, true) ?? (strong ? undefined : (TYPE_NAMES[type] ?? type))
    }
    case 'collate':
      return nameByFunction(expr.operand, strong)
    case 'case':
      return (expr.otherwise && nameByFunction(expr.otherwise, true)) ?? (strong ? undefined : 'case')
    case 'binary':
      return expr.operator === '[]'
        ? nameByFunction(expr.left, strong)
        : expr.operator === 'at time zone'
          ? 'timezone'
          : undefined
    case 'exists':
    case 'row':
    case 'array':
      return expr.kind
    case 'arrayOf':
      return 'array'
    case 'subquery': {
      let { body } = expr.query
      while (body.kind === 'query' || body.kind === 'set') body = body.kind === 'set' ? body.left : body.body
      const [item] = body.kind === 'select' ? body.items : []
      return item && (item.alias ?? nameByFunction(item.expr))
    }
    default:
      return undefined
  }
}
