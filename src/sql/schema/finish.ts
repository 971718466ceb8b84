// From the session's drafts to the schema that queries see, keeping only what surely holds of stored rows.
import type { SqlType } from '../../core/algebra/type.js'
import { sameType } from '../../core/algebra/type-compatibility.js'
import type { Server } from '../../core/connection.js'
import { invalid } from '../../core/problem.js'
import type { Schema } from '../catalog.js'
import type { CheckDefinition, ColumnDefinition, ForeignKeyDefinition, FunctionDefinition } from '../catalog.js'
import type { TableDefinition, UniqueDefinition, ViewDefinition } from '../catalog.js'
import { quoteName } from '../syntax/literal.js'
import { resolveTypeName } from '../type-names.js'
import { withTraits } from '../values/traits.js'
import { triggersOf } from './triggers.js'
import { keyColumns, primaryKeyOf } from './state/draft.js'
import type {
  DraftCheck,
  DraftColumn,
  DraftConstraint,
  DraftDomain,
  DraftForeignKey,
  DraftIndex,
  DraftTable,
  TypeReference,
} from './state/draft.js'
import { calledNames, fragmentText, rebind } from './script/fragment.js'
import type { DdlSession } from './state/session.js'
import { typeText } from './script/type-reference.js'
import { viewText } from './statements/views.js'

export interface LoadedSchema extends Schema {
  /** What was not understood and what that cost, each led by file and line. */
  readonly warnings: readonly string[]
}

const ENGINES_WITH_REFERENCES = ['innodb', 'ndb', 'ndbcluster']
const ENGINES_WITHOUT_ROWS = ['merge', 'mrg_myisam', 'federated', 'connect', 'spider']
/** A check on these held when the row was written, and may not hold now. */
const MOMENTARY =
  /^(?:now|current_(?:date|time|timestamp|user|role|setting)|local(?:time|timestamp)|(?:clock|statement|transaction)_timestamp|session_user|random|age)$/

export function finish(session: DdlSession, server?: Server): LoadedSchema {
  return new Finisher(session, server).schema()
}

class Finisher {
  private readonly types = new Map<string, SqlType>()
  private readonly resolved = new Map<string, SqlType>()
  private readonly parents: ReadonlySet<DraftTable>

  constructor(
    private readonly session: DdlSession,
    private readonly server?: Server,
  ) {
    this.parents = new Set(session.tables().flatMap((table) => table.parents))
  }

  schema(): LoadedSchema {
    const { session, types } = this
    for (const [key, type] of session.types) {
      if (type.kind === 'enum') types.set(key, { kind: 'enum', name: key, labels: type.labels })
    }
    for (const [key, type] of session.types) {
      if (type.kind !== 'domain') continue
      const restricted = [type, ...domainsOf(type.value)].some(
        ({ value, constraints }) => value.notNull || constraints.length > 0,
      )
      types.set(key, withTraits(this.resolve(type.value.type, type.value.collation), { restricted }))
    }
    const tables = new Map<string, TableDefinition>()
    const views = new Map<string, ViewDefinition>()
    const unreadable = new Map<string, string>()
    for (const relation of session.relations.values()) {
      const { name, namespace, place } = relation
      const key = session.keyOf({ name, namespace })
      // A temporary table that hides another is gone by the time of the queries.
      if ((session.relations.get(key) ?? relation) !== relation) continue
      if (relation.kind === 'table') tables.set(key, this.table(relation))
      else {
        const { columns, materialized } = relation
        views.set(key, { name, namespace, columns, query: viewText(session, relation), materialized, place })
      }
      if (relation.unreadable !== undefined) unreadable.set(key, relation.unreadable)
    }
    const functions = this.functions()
    const databases = new Set([...session.tableDatabases.values()].map((name) => name.toLowerCase()))
    for (const name of session.behaviour.builtInDatabases) databases.add(name)
    return {
      dialect: session.dialect,
      ...(this.server && { server: this.server }),
      databases,
      tables,
      views,
      types,
      functions,
      unreadable,
      warnings: [...session.warnings],
    }
  }

  private resolve(type: TypeReference, collation?: string): SqlType {
    const { own, text } = type
    if (own?.kind === 'domain') {
      const base = this.resolve(own.value.type, collation ?? own.value.collation)
      return text ? { kind: 'array', element: base } : base
    }
    const declared = typeText(type, this.session.dialect)
    const key = `${declared}\n${collation ?? ''}`
    const found =
      this.resolved.get(key) ?? resolveTypeName(declared, this.session.dialect, this.types, collation, this.server)
    this.resolved.set(key, found)
    return found
  }

  private table(table: DraftTable): TableDefinition {
    const { session } = this
    const heirs = this.parents.has(table) ? session.descendants(table) : []
    // A query on a table also reads its heirs, which its keys do not cover. Those of a partitioned table do.
    const inherited = heirs.length > 0 && !table.partitioned
    const unchecked = table.foreign === true || ENGINES_WITHOUT_ROWS.includes(table.engine ?? '')
    const declared = [...table.constraints, ...constraintsFromAbove(table), ...table.columns.flatMap(domainChecks)]
    const restricting = declared.filter((each) => each.kind !== 'index' || each.role !== 'plain')
    const holding = restricting.filter(
      (each) => !unchecked && this.holds(each, table) && (!inherited || (each.kind === 'check' && !each.noInherit)),
    )
    const family = [table, ...heirs, ...ancestors(table)]
    const references = holding.flatMap((each) => (each.kind === 'foreignKey' ? [this.foreignKey(each, table)] : []))
    const mayBeNull = (column: DraftColumn): boolean =>
      unchecked || (inherited && heirs.some((heir) => !session.findColumn(heir, column.name)?.notNull))
    const columns = table.columns.map((column) => this.column(column, table, mayBeNull(column)))
    return {
      name: table.name,
      namespace: table.namespace,
      columns,
      uniques: holding.flatMap((each) => (each.kind === 'index' ? this.uniques(each) : [])),
      foreignKeys: references.filter((each) => each !== undefined),
      checks: holding.flatMap((each) => (each.kind === 'check' ? [this.check(each)] : [])),
      triggers: triggersOf(session, table, family),
      hasUnlistedConstraints:
        holding.length < restricting.length ||
        references.includes(undefined) ||
        table.hiddenConstraints === true ||
        family.length > 1 ||
        (table.partitioned === true && session.behaviour.partitionsMayRejectRows) ||
        table.columns.some(({ type }) => type.own?.kind === 'domain' && type.text !== ''),
      place: table.place,
    }
  }

  private holds(constraint: DraftConstraint, table: DraftTable): boolean {
    const { session } = this
    if (constraint.doubtful) return false
    if (constraint.kind === 'index') return constraint.role !== 'exclusion'
    if (constraint.kind === 'foreignKey') return true
    const called = calledNames(constraint.condition)
    const changes =
      constraint.condition.some(({ token, column }) => !column && MOMENTARY.test(token.key)) ||
      session.routines.some((routine) => routine.volatility !== 'immutable' && called.includes(routine.name))
    if (changes) {
      const name = constraint.name ? ` "${constraint.name}"` : ''
      session.warn(
        table.place,
        `the check${name} of "${table.name}" depends on more than its row, so it is not relied on`,
      )
    }
    return !changes
  }

  private column(column: DraftColumn, table: DraftTable, mayBeNull: boolean): ColumnDefinition {
    const { session } = this
    const { dialect } = session
    const layers = [column, ...domainsOf(column).map((domain) => domain.value)]
    const value = layers.find((layer) => layer.default)?.default
    const collation = layers.find((layer) => layer.collation)?.collation
    if (collation !== undefined && session.looseCollations.has(collation)) {
      session.markUnreadable(
        table,
        table.place,
        `column "${column.name}" has the nondeterministic collation "${collation}"`,
      )
    }
    if (column.invisible) session.markUnreadable(table, table.place, `column "${column.name}" is invisible`)
    const counted = column.autoIncrement === true || value?.[0]?.token.key === 'nextval'
    return {
      name: column.name,
      type: this.resolve(column.type, collation),
      declaredType: typeText(column.type, dialect),
      nullable: mayBeNull || !layers.some((layer) => layer.notNull),
      ...(value && { default: fragmentText(value, dialect) }),
      ...(column.generated && { generated: fragmentText(column.generated, dialect) }),
      ...(column.onUpdate && { onUpdate: fragmentText(column.onUpdate, dialect) }),
      ...(counted && { autoIncrement: true }),
      ...(column.alwaysIdentity && { alwaysIdentity: true }),
    }
  }

  private uniques(index: DraftIndex): UniqueDefinition[] {
    const { dialect } = this.session
    const whole: UniqueDefinition = {
      name: index.name || undefined,
      // In SQLite a primary key that can hold NULL is no more than a unique key.
      primary: index.role === 'primary' && index.keys.every((key) => 'column' in key && key.column.notNull),
      keys: index.keys.map((key) =>
        'column' in key ? { column: key.column.name } : { expression: fragmentText(key.expression, dialect) },
      ),
      ...(index.where && { where: fragmentText(index.where, dialect) }),
      nullsDistinct: index.nullsDistinct,
    }
    if (!index.keys.some((key) => 'column' in key && key.prefix !== undefined)) return [whole]
    // Rows that differ in a prefix differ in the whole column, which is the more useful fact.
    const keys = whole.keys.map((key, position) => {
      const source = index.keys[position]
      if (!source || !('column' in source) || source.prefix === undefined) return key
      return { expression: `left(${quoteName(source.column.name, dialect)}, ${source.prefix})` }
    })
    return [whole, { ...whole, primary: false, keys }]
  }

  private check({ name, condition, validated }: DraftCheck): CheckDefinition {
    return { name: name || undefined, condition: fragmentText(condition, this.session.dialect), validated }
  }

  private foreignKey(reference: DraftForeignKey, table: DraftTable): ForeignKeyDefinition | undefined {
    const found = resolveReference(this.session, reference, table)
    if (typeof found !== 'string') return found
    this.session.warn(reference.place, `a foreign key of "${table.name}" is not relied on: ${found}`)
    return undefined
  }

  /** Overloads share one entry, which claims only what is true of them all. */
  private functions(): Map<string, FunctionDefinition> {
    const functions = new Map<string, FunctionDefinition>()
    for (const routine of this.session.routines) {
      const { name, kind, strict } = routine
      if (kind === 'procedure') continue
      const key = this.session.keyOf(routine)
      const returns = this.resolve(routine.returns)
      const other = functions.get(key) ?? { name, kind, strict, returns, volatile: false }
      functions.set(key, {
        name,
        kind: other.kind === 'scalar' ? kind : other.kind,
        volatile: other.volatile || routine.volatility === 'volatile' || other.kind !== kind,
        strict: other.strict && strict,
        returns: sameType(other.returns, returns) ? returns : { kind: 'other', name: 'any' },
      })
    }
    return functions
  }
}

/** The foreign key, or why it cannot be relied on. */
function resolveReference(
  session: DdlSession,
  reference: DraftForeignKey,
  table: DraftTable,
): ForeignKeyDefinition | string {
  const parent = session.relations.get(reference.parent)
  if (parent?.kind !== 'table') return `table "${reference.parent}" is not in the schema`
  if (parent.unreadable !== undefined) return `table "${parent.name}" cannot be read`
  const engine = [table.engine, parent.engine].find((each) => each && !ENGINES_WITH_REFERENCES.includes(each))
  if (engine) return `the ${engine} engine does not enforce it`
  const primaryKey = primaryKeyOf(parent)
  const names = reference.parentColumns ?? (primaryKey ? keyColumns(primaryKey).map((column) => column.name) : [])
  const parentColumns = names.flatMap((name) => session.findColumn(parent, name)?.name ?? [])
  if (parentColumns.length !== reference.columns.length || names.length !== parentColumns.length) {
    const mismatch = `it matches no columns of "${parent.name}"`
    if (!session.behaviour.bindsReferencesAtOnce || session.incomplete) return mismatch
    throw invalid(`a foreign key of "${table.name}" is wrong: ${mismatch}`, reference.place)
  }
  if (parent.rowSecurity) {
    session.warn(parent.place, `row level security may hide rows of "${parent.name}" that others refer to`)
  }
  return {
    name: reference.name || undefined,
    columns: reference.columns.map((column) => column.name),
    parent: session.keyOf({ name: parent.name, namespace: parent.namespace }),
    parentColumns,
    matchFull: reference.matchFull,
    restrictsDelete: reference.restrictsDelete,
    ...(reference.onDelete && { onDelete: reference.onDelete }),
    validated: reference.validated && !parent.rowSecurity && !table.triggersDisabled && !parent.triggersDisabled,
  }
}

function ancestors(table: DraftTable): DraftTable[] {
  const found = new Set(table.parents)
  for (const each of found) for (const parent of each.parents) found.add(parent)
  return [...found]
}

/** An heir obeys the checks of the tables above it, and a partition their keys too. */
function constraintsFromAbove(table: DraftTable): DraftConstraint[] {
  return ancestors(table).flatMap((parent) =>
    parent.constraints.filter((each) => (each.kind === 'check' ? !each.noInherit : parent.partitioned)),
  )
}

function domainsOf({ type }: DraftColumn): DraftDomain[] {
  return type.own?.kind === 'domain' && type.text === '' ? [type.own, ...domainsOf(type.own.value)] : []
}

function domainChecks(column: DraftColumn): DraftCheck[] {
  return domainsOf(column)
    .flatMap((domain) => domain.constraints)
    .flatMap((check) =>
      check.kind === 'check' ? [{ ...check, condition: rebind(check.condition, () => column) }] : [],
    )
}
