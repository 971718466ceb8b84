// The schema while DDL is still changing it. Its parts refer to each other by identity, so that renames carry over.
import type { Place } from '../../../core/problem.js'
import type { FunctionDefinition, WriteEvent } from '../../catalog.js'
import type { Token } from '../../syntax/tokens.js'

export interface DraftName {
  name: string
  /** Absent for `public`, and outside PostgreSQL. */
  namespace?: string
}

/** An expression whose names are bound to what they meant when it was written. */
export type Fragment = readonly { readonly token: Token; readonly column?: DraftColumn; readonly type?: UserType }[]

export interface TypeReference {
  /** As spelled, or for one of the schema's own types only what follows its name, such as `[]`. */
  readonly text: string
  readonly own?: UserType
}

export interface DraftColumn {
  name: string
  type: TypeReference
  collation?: string
  notNull: boolean
  notNullName?: string
  default?: Fragment
  generated?: Fragment
  autoIncrement?: boolean
  alwaysIdentity?: boolean
  /** MySQL's ON UPDATE. */
  onUpdate?: Fragment
  invisible?: boolean
}

interface ConstraintBase {
  /** Empty until the engine's default is filled in, and in SQLite, which has none. */
  name: string
  /** The constraint was declared without a name, and `name` is our reconstruction of the engine's default. */
  defaultName?: boolean
  /** It may not be in force, so nothing is concluded from it. */
  doubtful?: boolean
}

export type IndexKey = { readonly column: DraftColumn; readonly prefix?: number } | { readonly expression: Fragment }

/** An index or key. Plain indexes are kept too, because their names affect the default names of later ones. */
export interface DraftIndex extends ConstraintBase {
  readonly kind: 'index'
  role: 'primary' | 'unique' | 'plain' | 'exclusion'
  keys: readonly IndexKey[]
  readonly included?: readonly DraftColumn[]
  where?: Fragment
  readonly nullsDistinct: boolean
  /** Made by CREATE INDEX rather than as a constraint. */
  standalone?: boolean
  /** Made by MySQL for a foreign key. */
  readonly implicit?: boolean
  /** The names that its columns had when it was created. PostgreSQL names copies of the index after these. */
  columnNames?: readonly string[]
}

/**
 * A foreign key. Its parent is held by name, since SQLite and MySQL let that be created later, or dropped and created
 * again.
 */
export interface DraftForeignKey extends ConstraintBase {
  readonly kind: 'foreignKey'
  readonly columns: readonly DraftColumn[]
  parent: string
  /** Absent for the parent's primary key. */
  parentColumns?: readonly string[]
  readonly matchFull: boolean
  readonly restrictsDelete: boolean
  /** What a delete does to the row that refers, if it is one of these. */
  readonly onDelete?: 'cascade' | 'setNull'
  validated: boolean
  readonly place: Place
}

export interface DraftCheck extends ConstraintBase {
  readonly kind: 'check'
  condition: Fragment
  validated: boolean
  readonly noInherit?: boolean
  /** The column in whose definition it stands. */
  readonly owner?: DraftColumn
}

export type DraftConstraint = DraftIndex | DraftForeignKey | DraftCheck

export interface DraftTrigger {
  readonly events: readonly WriteEvent[]
  readonly watched?: readonly DraftColumn[]
  readonly runsBefore: boolean
  readonly perStatement: boolean
  /** REFERENCING: a trigger for the statement is given its rows. */
  readonly referencing: boolean
  /** Its statements, or the call of its function. */
  readonly body: string
  /** The name of the function that it executes. */
  readonly routine?: string
  /** A rule, or a trigger that may or may not have been replaced. */
  readonly unread?: boolean
}

export interface DraftTable extends DraftName {
  readonly kind: 'table'
  readonly place: Place
  columns: DraftColumn[]
  constraints: DraftConstraint[]
  /** Its triggers and rules, by name. */
  readonly triggers: Map<string, DraftTrigger>
  /** What it inherits from, or is a partition of. */
  parents: DraftTable[]
  partitioned?: boolean
  temporary?: boolean
  collation?: string
  engine?: string
  withoutRowid?: boolean
  rowSecurity?: boolean
  /** DISABLE TRIGGER ALL, which stops foreign keys from being checked. */
  triggersDisabled?: boolean
  /** Its rows live elsewhere, and nothing checks what is declared about them. */
  foreign?: boolean
  /** Writing a row does more than the statement says, though no trigger is known. */
  hiddenEffects?: boolean
  hiddenConstraints?: boolean
  /** Why its columns are not known. */
  unreadable?: string
}

/** Where a view's query names a table or another view. */
export interface ViewSource {
  readonly start: number
  readonly end: number
  readonly aliased: boolean
  readonly written: string
  relation: DraftRelation
  /** The relation's columns when the view was created, each with the name that it had then. */
  readonly columns: readonly { readonly column: DraftColumn; readonly name: string }[]
}

export interface DraftView extends DraftName {
  readonly kind: 'view'
  readonly place: Place
  readonly materialized: boolean
  columns?: readonly string[]
  query: Fragment
  sources: readonly ViewSource[]
  unreadable?: string
}

export type DraftRelation = DraftTable | DraftView

export interface DraftEnum extends DraftName {
  readonly kind: 'enum'
  labels: string[]
}

export interface DraftDomain extends DraftName {
  readonly kind: 'domain'
  /** What VALUE stands for: it holds the base type, the default and NOT NULL. */
  readonly value: DraftColumn
  constraints: DraftConstraint[]
}

export type UserType = DraftEnum | DraftDomain | (DraftName & { readonly kind: 'other' })

export interface Routine extends DraftName {
  readonly kind: FunctionDefinition['kind'] | 'procedure'
  /** Tells overloads apart. */
  readonly signature: string
  readonly returns: TypeReference
  volatility: 'immutable' | 'stable' | 'volatile'
  strict: boolean
  language: string
  body: string
}

export function newTable(name: DraftName, place: Place): DraftTable {
  return { kind: 'table', ...name, place, columns: [], constraints: [], triggers: new Map(), parents: [] }
}

export function fragmentsOf(constraint: DraftConstraint): Fragment[] {
  if (constraint.kind === 'foreignKey') return []
  if (constraint.kind === 'check') return [constraint.condition]
  const expressions = constraint.keys.flatMap((key) => ('expression' in key ? [key.expression] : []))
  return constraint.where ? [...expressions, constraint.where] : expressions
}

export function isBareIndex(constraint: DraftConstraint): boolean {
  return constraint.kind === 'index' && constraint.standalone === true
}

export function keyColumns(index: DraftIndex): DraftColumn[] {
  return index.keys.flatMap((key) => ('column' in key ? [key.column] : []))
}

/** Every column that the constraint reads, once. */
export function columnsOf(constraint: DraftConstraint): DraftColumn[] {
  if (constraint.kind === 'foreignKey') return [...constraint.columns]
  const direct = constraint.kind === 'index' ? [...keyColumns(constraint), ...(constraint.included ?? [])] : []
  const inside = fragmentsOf(constraint).flatMap((fragment) => fragment.flatMap((piece) => piece.column ?? []))
  return [...new Set([...direct, ...inside])]
}

export function primaryKeyOf(table: DraftTable): DraftIndex | undefined {
  return table.constraints.find((each): each is DraftIndex => each.kind === 'index' && each.role === 'primary')
}
