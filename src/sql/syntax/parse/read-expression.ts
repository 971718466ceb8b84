import { invalid, unsupported } from '../../../core/problem.js'
import type { Expr } from '../ast.js'
import { associate, operatorItem, type OperatorOrOperand } from './associate.js'
import {
  fields,
  isSet,
  leafOf,
  list,
  objectName,
  only,
  optional,
  unknownSyntax,
  variant,
  type TreeReader,
} from './json.js'
import type { Leaf } from './pieces.js'
import { readCall } from './read-call.js'

const OPERATORS: Readonly<Record<string, string>> = {
  ...{ Plus: '+', Minus: '-', Multiply: '*', Divide: '/', Modulo: '%', And: 'and', Or: 'or', Not: 'not' },
  ...{ Eq: '=', NotEq: '<>', Lt: '<', LtEq: '<=', Gt: '>', GtEq: '>=' },
}

export function readExpression(reader: TreeReader, json: unknown): Expr {
  const run: (OperatorOrOperand | Leaf)[] = []
  flatten(reader, json, run)
  const items = run.flatMap((item, index) => {
    if ('offset' in item) return item.fixity ? [operatorItem(item.fixity, item.key, item.offset)] : []
    return isDisguise(run[index - 1], 'postfix') || isDisguise(run[index + 1], 'prefix') ? [] : [item]
  })
  return associate(items, reader.syntax)
}

/**
 * Whether the neighbour is an operator for which `disguiseOperators` inserted the adjacent `+`, which is then to be
 * dropped.
 */
function isDisguise(neighbour: OperatorOrOperand | Leaf | undefined, unless: 'prefix' | 'postfix'): boolean {
  return neighbour !== undefined && 'offset' in neighbour && neighbour.fixity !== unless
}

function operatorName(json: unknown): string {
  const [tag] = variant(json)
  const name = OPERATORS[tag]
  if (name === undefined) throw unknownSyntax(tag)
  return name
}

function negate(negated: unknown, operand: Expr): Expr {
  return isSet(negated) ? { kind: 'unary', operator: 'not', operand, at: operand.at } : operand
}

function flatten(reader: TreeReader, json: unknown, run: (OperatorOrOperand | Leaf)[]): void {
  const [tag, content] = variant(json)
  const postfix = (operator: string, build: (operand: Expr) => Expr): void =>
    void run.push({ fixity: 'postfix', operator, build })
  switch (tag) {
    case 'BinaryOp': {
      const { left, op, right } = fields(content, 'left', 'op', 'right')
      flatten(reader, left, run)
      run.push(operatorItem('infix', operatorName(op), reader.offset))
      flatten(reader, right, run)
      return
    }
    case 'UnaryOp': {
      const { op, expr } = fields(content, 'op', 'expr')
      run.push(operatorItem('prefix', operatorName(op), Infinity))
      flatten(reader, expr, run)
      return
    }
    case 'Between': {
      const { expr, negated, low, high } = fields(content, 'expr', 'negated', 'low', 'high')
      flatten(reader, expr, run)
      run.push(betweenItem(reader.expr(low), negated))
      flatten(reader, high, run)
      return
    }
    case 'In': {
      const { expr, target, negated } = fields(content, 'expr', 'target', 'negated')
      flatten(reader, expr, run)
      const build = readInTarget(reader, target)
      postfix('in', (operand) => negate(negated, build(operand)))
      return
    }
    case 'Collate': {
      const { expr, collation } = fields(content, 'expr', 'collation')
      flatten(reader, expr, run)
      const name = objectName(reader, collation).join('.')
      postfix('collate', (operand) => ({ kind: 'collate', operand, name, at: operand.at }))
      return
    }
    case 'Cast': {
      const { kind, expr, data_type } = fields(content, 'kind', 'expr', 'data_type')
      const build = (operand: Expr): Expr => {
        const name = objectName(reader, list(only(data_type, 'Custom'))[0]).join('.')
        return { kind: 'cast', operand, name, at: Math.min(reader.offset, operand.at) }
      }
      if (kind !== 'DoubleColon') return void run.push({ fixity: 'operand', expr: build(reader.expr(expr)) })
      flatten(reader, expr, run)
      postfix('::', build)
      return
    }
    case 'Identifier': {
      const token = leafOf(reader, content)
      return void run.push(token.fixity ? token : { fixity: 'operand', expr: readName(reader, token) })
    }
    default:
      run.push({ fixity: 'operand', expr: readOperand(reader, tag, content) })
  }
}

function betweenItem(bound: Expr, negated: unknown): OperatorOrOperand {
  const inner = bound.kind === 'call' && bound.name === 'symmetric of' ? bound.operands[0] : undefined
  const [low, symmetric] = [inner ?? bound, inner !== undefined]
  const build = (operand: Expr, high: Expr): Expr =>
    negate(negated, { kind: 'between', operand, low, high, symmetric, at: operand.at })
  return { fixity: 'infix', operator: 'between', build }
}

function readInTarget(reader: TreeReader, json: unknown): (operand: Expr) => Expr {
  const [tag, content] = variant(json)
  const elements: Expr[] =
    tag === 'List' ? list(content).map(reader.expr) : [readOperand(reader, 'Subquery', only(json, 'Subquery'))]
  const [right, second] = elements
  if (right?.kind === 'subquery' && !second)
    return (left) => ({ kind: 'quantified', operator: '=', all: false, left, right, at: left.at })
  return (operand) => ({ kind: 'in', operand, list: elements, at: operand.at })
}

function readName(reader: TreeReader, { kind, key, value, offset: at }: Leaf): Expr {
  if (key === 'default') return { kind: 'default', at }
  if (['from', 'where', 'select', 'and', 'or', 'then', 'else', 'when', 'on', 'as', 'order', 'group'].includes(key))
    throw invalid(`syntax error: an expression is missing before ${key.toUpperCase()}`)
  reader.rowNames.add(value.toLowerCase())
  return { kind: 'name', parts: [value], quoted: kind === 'quoted', at }
}

function readLiteral(reader: TreeReader, json: unknown): Expr {
  const { kind, key, text, value, offset: at } = leafOf(reader, json)
  if (kind === 'string' || kind === 'number') return { kind, text: value, at }
  if (kind === 'bits') return { kind, text: text.toLowerCase(), at }
  if (kind === 'parameter') return { kind, number: text.startsWith('$') ? Number(text.slice(1)) : 0, at }
  if (key === 'true' || key === 'false') return { kind: 'boolean', value: key === 'true', at }
  if (key === 'null') return { kind: 'null', at }
  throw invalid(`syntax error at ${text}`)
}

function readOperand(reader: TreeReader, tag: string, content: unknown): Expr {
  switch (tag) {
    case 'Value':
      return readLiteral(reader, content)
    case 'CompoundIdentifier': {
      const tokens = list(content).map((part) => leafOf(reader, part))
      return { kind: 'name', parts: tokens.map(({ value }) => value), quoted: true, at: tokens[0]?.offset ?? 0 }
    }
    case 'QualifiedWildcard':
      return readRowStar(reader, list(content)[0])
    case 'Nested':
      return reader.expr(content)
    case 'Tuple':
    case 'Array': {
      const elements = list(tag === 'Tuple' ? content : fields(content, 'elem', 'named').elem).map(reader.expr)
      return { kind: tag === 'Tuple' ? 'row' : 'array', elements, at: elements[0]?.at ?? reader.offset }
    }
    case 'Subquery': {
      const query = reader.query(content)
      return { kind: 'subquery', query, at: query.at }
    }
    case 'Case':
      return readCase(reader, content)
    case 'Function':
      return readCall(reader, content)
    case 'CompoundFieldAccess': {
      const { root, access_chain } = fields(content, 'root', 'access_chain')
      const bare = variant(root)[0] !== 'Nested'
      return list(access_chain).reduce<Expr>((base, step) => readAccess(reader, base, step, bare), reader.expr(root))
    }
    default:
      throw unknownSyntax(tag)
  }
}

function readRowStar(reader: TreeReader, json: unknown): Expr {
  const qualifier = objectName(reader, json)
  reader.rowNames.add(qualifier.at(-1)?.toLowerCase() ?? '')
  return { kind: 'star', qualifier, at: reader.offset }
}

function readCase(reader: TreeReader, json: unknown): Expr {
  const node = fields(json, 'case_token', 'operand', 'conditions', 'else_result')
  const at = leafOf(reader, node.case_token).offset
  const branches = list(node.conditions).map((branch) => {
    const { condition, result } = fields(branch, 'condition', 'result')
    return { when: reader.expr(condition), then: reader.expr(result) }
  })
  const [subject, otherwise] = [optional(node.operand, reader.expr), optional(node.else_result, reader.expr)]
  return { kind: 'case', subject, branches, otherwise, at }
}

function readAccess(reader: TreeReader, base: Expr, json: unknown, bare: boolean): Expr {
  const [tag, content] = variant(json)
  const { at } = base
  if (tag === 'Dot') {
    const name = leafOf(reader, only(content, 'Identifier')).value
    if (bare && base.kind === 'name') return { ...base, parts: [...base.parts, name] }
    return { kind: 'field', operand: base, name, at }
  }
  const [form, bounds] = variant(only(json, 'Subscript'))
  if (form !== 'Index') throw unsupported('a slice of an array')
  return { kind: 'binary', operator: '[]', left: base, right: reader.expr(fields(bounds, 'index').index), at }
}
