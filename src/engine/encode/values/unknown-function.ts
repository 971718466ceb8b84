// Functions whose meaning is not modelled. All that is known of them is that equal arguments give equal results.
import type { SqlType } from '../../../core/algebra/type.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { type EncodedCell, sortOf } from './cell.js'

/**
 * Arguments for a function that may treat NULL specially. The unused value of a NULL cell is reset, so that all NULLs
 * are equal arguments.
 */
export function nullAwareArguments(cells: readonly EncodedCell[]): Term[] {
  return cells.flatMap(({ isNull, value }) => [isNull, smt.ite(isNull, smt.placeholder(value.sort), value)])
}

export function unknownValue(name: string, args: readonly Term[], type: SqlType): Term {
  const sort = sortOf(type)
  if (type.kind !== 'enum') return smt.apply({ name, sort }, args)
  const isLabel = (index: Term): Term =>
    smt.and(smt.atMost(smt.ZERO, index), smt.less(index, smt.constant(type.labels.length)))
  return smt.apply({ name, sort, axiom: isLabel }, args)
}

export function unknownCondition(name: string, args: readonly Term[]): Term {
  return smt.apply({ name, sort: 'bool' }, args)
}
