import { exactValueKey, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { type EncodedCell, eachWitness, isLegal } from '../../encode/index.js'
import { type FunctionTable, plainValue } from '../../replay/index.js'
import { PairEncoding, type Scenario, stateOf, type TestData } from '../../search/index.js'
import * as smt from '../../smt/index.js'

/**
 * For each function that the user declared to stand for any function: its results on this data, wherever the queries
 * call it.
 */
export function functionTablesOf(scenario: Scenario, data: TestData): FunctionTable[] {
  const generic = [...scenario.nodes.expressions].flatMap((node) =>
    node.kind === 'opaque' && node.generic ? [{ ...node.generic, returns: node.type }] : [],
  )
  if (generic.length === 0) return []
  const encoding = new PairEncoding(scenario, stateOf(data, scenario.arrayCapacity), {})
  encoding.differs(eachWitness)
  const evaluate = smt.evaluator({ variables: new Map(), unknownFunction: data.unknownFunction })
  const read = ({ isNull, value }: EncodedCell): SqlValue | null => (evaluate(isNull) === true ? null : evaluate(value))
  const plain = (type: SqlType): SqlValue => plainValue({ name: '', type, declaredType: '', nullable: false }, 0)

  const signature = ({ name, argumentTypes }: Pick<FunctionTable, 'name' | 'argumentTypes'>): string =>
    `${name} ${argumentTypes.map(({ kind }) => kind).join()}`
  const calls = [...encoding.before.calls, ...encoding.after.calls]
  return [...new Map(generic.map((fn) => [signature(fn), fn]))].map(([key, fn]) => {
    const entries = calls
      .filter(({ expression }) => expression.generic && signature(expression.generic) === key)
      .map(({ operands, result }) => ({ arguments: operands.map(read), result: read(result) }))
      .map((entry) =>
        entry.result === null || isLegal(entry.result, fn.returns) ? entry : { ...entry, result: plain(fn.returns) },
      )
    const distinct = new Map(entries.map((entry) => [entry.arguments.map(exactValueKey).join(), entry]))
    return { ...fn, entries: [...distinct.values()], otherwise: null }
  })
}
