import {
  type BinaryOperationNode,
  CamelCasePlugin,
  HandleEmptyInListsPlugin,
  type KyselyPlugin,
  type OperationNode,
  OperationNodeTransformer,
  OperatorNode,
  PrimitiveValueListNode,
  replaceWithNoncontingentExpression,
  type SelectQueryNode,
  ValueNode,
} from 'kysely'
import { describe, expect, it } from 'vitest'
import { pairIn, problemIn, same, showSide } from './support/project.js'

function pluginOf(transform: (node: OperationNode) => OperationNode): KyselyPlugin {
  return {
    transformQuery: ({ node }) => transform(node) as typeof node,
    transformResult: ({ result }) => Promise.resolve(result),
  }
}

function rewritingComparisons(rewrite: (node: BinaryOperationNode) => BinaryOperationNode): KyselyPlugin {
  class Transformer extends OperationNodeTransformer {
    protected override transformBinaryOperation(node: BinaryOperationNode): BinaryOperationNode {
      return rewrite(node)
    }
  }
  return pluginOf((node) => new Transformer().transformNode(node))
}

const valueOf = ({ rightOperand }: BinaryOperationNode) => (ValueNode.is(rightOperand) ? rightOperand.value : undefined)
const query = (type: string, rest: string) => same(`(db: Db, x: ${type}) => db.selectFrom('t').select('id')${rest}`)
const sideWith = async (plugin: KyselyPlugin, code: string) => (await pairIn(code, { plugins: [plugin] })).before
const thirty = query(
  'any',
  Array.from({ length: 30 }, (_, index) => `.$if(x.f${index}, (q) => q.where('c', '=', ${index}))`).join(''),
)

describe("Kysely's plugins", () => {
  it('reach into guarded conditions', async () => {
    const side = await sideWith(new CamelCasePlugin(), query('number', `.$if(!!x, (q) => q.where('teamId', '=', x))`))
    expect(showSide(side)).toEqual(['select id from t where <truthy(x): team_id = {x}>'])
  })

  it('see an empty list as empty', async () => {
    const plugin = new HandleEmptyInListsPlugin({ strategy: replaceWithNoncontingentExpression })
    const side = await sideWith(plugin, query('number[]', `.where('id', 'in', x)`))
    expect(showSide(side)).toEqual([
      'select id from t where <(0 < length(x)): id in ({...x})> and <not((0 < length(x))): 1 = 0>',
    ])
  })
})

describe("a plugin that is not Kysely's", () => {
  const dropsLoneCondition = pluginOf((node) => {
    const { where } = node as SelectQueryNode
    return where?.where.kind === 'BinaryOperationNode' ? { ...node, where: undefined } : node
  })

  it('sees each form of a query as it is', async () => {
    const side = await sideWith(
      dropsLoneCondition,
      query('boolean', `.where('a', '=', 1).$if(x, (q) => q.where('b', '=', 2))`),
    )
    expect(showSide(side)).toEqual([
      'if truthy(x): select id from t where a = {1} and b = {2}',
      'if not(truthy(x)): select id from t',
    ])
  })

  it('gets guarded conditions when the forms are too many, unless it rewrites by them', async () => {
    const side = await sideWith(
      rewritingComparisons((node) => ({ ...node, operator: OperatorNode.create('>') })),
      thirty,
    )
    expect(side.partial).toBe(true)
    expect(showSide(side).map((line) => line.match(/c > /g)?.length)).toEqual([30])
    expect(await problemIn(thirty, { plugins: [dropsLoneCondition] })).toMatch(/^unsupported .*a plugin rewrites/)
  })

  it('sees null, and the values that it singles out', async () => {
    const plugin = rewritingComparisons((node) =>
      [null, 0].includes(valueOf(node) as null) ? { ...node, operator: OperatorNode.create('is') } : node,
    )
    const side = await sideWith(plugin, query('number | null', `.where('a', '=', x)`))
    expect(
      showSide(side)
        .map((line) => line.replace(/.* where /, ''))
        .sort(),
    ).toEqual(['a = {x}', 'a is {0}', 'a is {null}'])
    expect(side.partial).toBe(true)
  })

  it('sees the length of a list', async () => {
    const plugin = rewritingComparisons((node) => {
      const list = PrimitiveValueListNode.is(node.rightOperand) ? node.rightOperand.values : []
      return list.length === 1
        ? { ...node, operator: OperatorNode.create('='), rightOperand: ValueNode.create(list[0]) }
        : node
    })
    const lines = showSide(await sideWith(plugin, query('number[]', `.where('a', 'in', x)`)))
    expect(lines.map((line) => line.replace(/.* where /, ''))).toEqual([
      'a in ({x[0]}, {x[1]}, {x[2]})',
      'a in ({x[0]}, {x[1]})',
      'a = {x[0]}',
      'a in ()',
    ])
  })

  it('is not misled by a placeholder for a value that it changes', async () => {
    const lowersText = rewritingComparisons((node) => {
      const value = valueOf(node)
      return typeof value === 'string' ? { ...node, rightOperand: ValueNode.create(value.toLowerCase()) } : node
    })
    expect(await problemIn(query('string', `.where('a', '=', x)`), { plugins: [lowersText] })).toMatch(
      /^unsupported .*a plugin rewrites/,
    )
  })
})
