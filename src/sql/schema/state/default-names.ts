// The names that the engines give to constraints that were declared without one, so that DROP finds them.
import {
  columnsOf,
  isBareIndex,
  type DraftConstraint,
  type DraftIndex,
  type IndexKey,
  type DraftName,
} from './draft.js'
import { calledNames } from '../script/fragment.js'
import type { DdlSession } from './session.js'
import { DDL_BEHAVIOUR } from '../../dialects/flags/ddl-behaviour.js'

type Owner = DraftName & { readonly kind: 'table' | 'domain'; readonly constraints: readonly DraftConstraint[] }

export function defaultName(session: DdlSession, owner: Owner, constraint: DraftConstraint): string {
  if (session.behaviour.constraintNaming === 'none') return ''
  return session.behaviour.constraintNaming === 'numbered'
    ? mysqlName(session, owner, constraint)
    : postgresName(session, owner, constraint)
}

/** The name as the engine stores it, which may be shorter than it was written. */
export function storedName(session: DdlSession, name: string): string {
  return clip(name, session.behaviour.maxNameBytes)
}

/** `table_columns_label`, with the longer of the first two parts shortened until it fits. */
export function postgresObjectName(table: string, columns: string, label: string): string {
  const room = DDL_BEHAVIOUR.postgres.maxNameBytes - label.length - (columns ? 2 : 1)
  let [tableBytes, columnBytes] = [Buffer.byteLength(table), Buffer.byteLength(columns)]
  while (tableBytes + columnBytes > room) {
    if (tableBytes > columnBytes) tableBytes--
    else columnBytes--
  }
  return [clip(table, tableBytes), ...(columns ? [clip(columns, columnBytes)] : []), label].join('_')
}

function clip(name: string, bytes: number): string {
  if (Buffer.byteLength(name) <= bytes) return name
  return new TextDecoder().decode(Buffer.from(name).subarray(0, bytes), { stream: true })
}

function postgresName(session: DdlSession, owner: Owner, constraint: DraftConstraint): string {
  const [columns, label] = postgresParts(owner, constraint)
  const domains = [...session.types.values()].filter((type) => type.kind === 'domain')
  const neighbours = [owner, ...session.tables(), ...domains].filter((each) => each.namespace === owner.namespace)
  for (let attempt = 0; ; attempt++) {
    const name = postgresObjectName(owner.name, columns.join('_'), attempt > 0 ? `${label}${attempt}` : label)
    const isRelation = constraint.kind === 'index' && session.relations.has(session.keyOf({ ...owner, name }))
    if (
      !isRelation &&
      !neighbours.some((each) =>
        each.constraints.some((other) => other.name === name && shareNamespace(other, constraint)),
      )
    )
      return name
  }
}

/** Whether the two cannot have the same name. Indexes share one namespace and constraints another; a key is in both. */
function shareNamespace(left: DraftConstraint, right: DraftConstraint): boolean {
  return (left.kind === 'index' && right.kind === 'index') || (!isBareIndex(left) && !isBareIndex(right))
}

function postgresParts(owner: Owner, constraint: DraftConstraint): [columns: readonly string[], label: string] {
  const names = columnsOf(constraint).map((column) => column.name)
  if (constraint.kind === 'foreignKey') return [names, 'fkey']
  if (constraint.kind === 'check') return [names.length === 1 && owner.kind === 'table' ? names : [], 'check']
  if (constraint.role === 'primary') return [[], 'pkey']
  const label = constraint.standalone ? 'idx' : constraint.role === 'exclusion' ? 'excl' : 'key'
  return [constraint.columnNames ?? [], label]
}

export function indexColumnNames({ keys, included = [] }: DraftIndex): string[] {
  const names = new Set<string>()
  for (const base of [...keys.map(keyName), ...included.map((column) => column.name)]) {
    let name = base
    for (let attempt = 1; names.has(name); attempt++) name = base + String(attempt)
    names.add(name)
  }
  return [...names]
}

function keyName(key: IndexKey): string {
  if ('column' in key) return key.column.name
  const [first, second] = key.expression.filter((piece, index) => index > 0 || piece.token.key !== '(')
  if (first?.column && second?.token.key === '::') return first.column.name
  return (second?.token.key === '(' ? calledNames(key.expression)[0] : undefined) ?? 'expr'
}

function mysqlName(session: DdlSession, owner: Owner, constraint: DraftConstraint): string {
  if (constraint.kind !== 'index') {
    const prefix = `${owner.name}_${constraint.kind === 'check' ? 'chk' : 'ibfk'}_`
    const numbers = [...owner.constraints, ...(constraint.kind === 'foreignKey' ? session.constraintsBeforeAlter : [])]
      .filter((each) => each.kind === constraint.kind)
      .map(({ name }) => (name.startsWith(prefix) && +name.slice(prefix.length)) || 0)
    return prefix + String(Math.max(0, ...numbers) + 1)
  }
  if (constraint.role === 'primary') return 'PRIMARY'
  const [first] = constraint.keys
  const base = first && 'column' in first ? first.column.name : 'functional_index'
  for (let attempt = 1; ; attempt++) {
    const name = attempt === 1 ? base : `${base}_${attempt}`
    if (!owner.constraints.some((each) => each.kind === 'index' && session.sameName(each.name, name))) return name
  }
}
