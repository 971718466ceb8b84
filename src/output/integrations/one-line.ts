// A result and its counterexample as one line, since ESLint's formatters and editors' lists show no more.
import type { Counterexample, Result } from '../../core/pair/result.js'
import { layOutCounterexample, type Grid } from '../report/evidence.js'
import { printable } from '../report/text.js'
import { headline } from '../report/wording.js'

function gridText({ title, columns, rows, footnote = '' }: Grid): string {
  if (rows.length === 0) return `${title}: ${footnote}`
  const tuples = rows.map(({ cells }) => `(${cells.join(', ')})`).join(', ')
  const hiddenRows = /\+ \d+ rows?/.exec(footnote)?.[0]
  return `${title} (${columns.join(', ')}): ${tuples}${hiddenRows ? ` ${hiddenRows}` : ''}`
}

function evidenceText(counterexample: Counterexample): string {
  const { arguments: inputs, database, functions, comparisons } = layOutCounterexample(counterexample)
  const given = [...inputs, ...[...database, ...functions].map(gridText)]
  return `${given.length > 0 ? `With ${given.join('; ')} ` : ''}→ ${comparisons.flat().map(gridText).join('; ')}`
}

export function oneLine(result: Result): string {
  const verdict = printable(`${result.id}: ${headline(result)}`)
  return result.counterexample ? `${verdict}. ${evidenceText(result.counterexample)}` : verdict
}
