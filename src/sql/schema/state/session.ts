import { invalid, type Place } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import { catalogKey } from '../../catalog.js'
import { DDL_GRAMMAR, type DdlGrammar } from '../../dialects/flags/ddl-grammar.js'
import { DDL_BEHAVIOUR, type DdlBehaviour } from '../../dialects/flags/ddl-behaviour.js'
import type { TokenCursor, QualifiedName } from '../script/cursor.js'
import type {
  DraftColumn,
  DraftConstraint,
  DraftForeignKey,
  DraftName,
  DraftRelation,
  Routine,
  DraftTable,
  UserType,
  DraftView,
} from './draft.js'

const TEMPORARY = 'pg_temp.'

/** The database that the DDL is run against: its objects, its settings, and how names find them. */
export class DdlSession {
  readonly relations = new Map<string, DraftRelation>()
  readonly types = new Map<string, UserType>()
  routines: Routine[] = []
  readonly namespaces = new Set(['public'])
  readonly sequences = new Set<string>()
  /** Collations under which different strings can be equal. */
  readonly looseCollations = new Set<string>()
  readonly warnings = new Set<string>()
  searchPath: readonly string[] = ['public']

  /** MySQL's current database, each one's default collation, and where each table was created. */
  database = ''
  readonly databaseCollations = new Map<string, string | undefined>()
  readonly tableDatabases = new Map<string, string>()
  /** MySQL's user variables, each with the strings that went into it. */
  readonly variables = new Map<string, string[]>()
  /**
   * The constraints that the table had before the current ALTER TABLE. InnoDB numbers new foreign keys after these,
   * even dropped ones.
   */
  constraintsBeforeAlter: readonly DraftConstraint[] = []
  /** SQLite's `legacy_alter_table`, under which references do not follow a renamed table. */
  legacyRename = false

  /** Set while reading a statement that may not have run: what it adds is not relied on, nor what it removes. */
  unsure = false
  /** The names, in lower case, in statements that may not have run. */
  readonly unsureNames = new Set<string>()
  /** The keys of relations that were dropped or renamed by a statement that may not have run. */
  readonly maybeGone = new Set<string>()
  /** Set once DDL has run whose text is not known. From then on, an unknown name is not an error. */
  incomplete = false
  /** Where the first such DDL stands. It may have made tables that are not known. */
  unknownDdl?: Place
  /** The tables to which such DDL may have added columns. */
  readonly mayHaveMoreColumns = new Set<DraftTable>()
  /** The keys of the relations that were dropped or renamed for certain. */
  readonly gone = new Set<string>()
  /** Takes DDL that may not have run as having run, and DDL that is not known as harmless. No pass rests on that. */
  trusting = false
  /** The names, in lower case, that several tables share but for their case. Each of those is keyed by its own name. */
  caseTwins: ReadonlySet<string> = new Set()

  readonly grammar: DdlGrammar
  readonly behaviour: DdlBehaviour

  constructor(readonly dialect: Dialect) {
    this.grammar = DDL_GRAMMAR[dialect]
    this.behaviour = DDL_BEHAVIOUR[dialect]
  }

  warn(place: Place, message: string): void {
    this.warnings.add(invalid(message, place).describe())
  }

  /** Marks a relation as unreadable, because its columns or its query cannot be known. The first reason is kept. */
  markUnreadable(relation: DraftRelation, place: Place, reason: string): void {
    relation.unreadable ??= invalid(reason, place).describe()
  }

  sameName(left: string, right: string): boolean {
    return left === right || (!this.behaviour.caseSensitiveNames && left.toLowerCase() === right.toLowerCase())
  }

  keyOf(object: QualifiedName & { readonly temporary?: boolean }): string {
    if (object.temporary) return TEMPORARY + catalogKey(this.dialect, object.name)
    const key = catalogKey(this.dialect, object.name, object.namespace)
    return this.caseTwins.has(key) ? object.name : key
  }

  /** The name and schema that an object gets if it is created under this name. */
  placeName({ name, namespace }: QualifiedName): DraftName {
    if (!this.behaviour.hasSchemas) return { name }
    const { searchPath, namespaces } = this
    const home = namespace ?? searchPath.find((each) => namespaces.has(each)) ?? searchPath[0] ?? 'public'
    namespaces.add(home)
    return home === 'public' ? { name } : { name, namespace: home }
  }

  /** The catalog keys that a name can mean, in the order of the search path. */
  candidates({ name, namespace }: QualifiedName): string[] {
    const path = namespace !== undefined ? [namespace] : this.searchPath.length > 0 ? this.searchPath : ['public']
    return path.map((each) => this.keyOf({ name, namespace: each }))
  }

  findRelation(name: QualifiedName): DraftRelation | undefined {
    const temporary = name.namespace === undefined && this.relations.get(this.keyOf({ ...name, temporary: true }))
    return temporary || this.find(this.relations, name)
  }

  findType(name: QualifiedName): UserType | undefined {
    return this.find(this.types, name)
  }

  findRoutines(name: QualifiedName): Routine[] {
    const keys = this.candidates(name)
    return this.routines.filter((routine) => keys.includes(this.keyOf(routine)))
  }

  /**
   * Finds a table, or throws. Undefined for a view, and for a table that may be defined elsewhere, such as by an
   * extension.
   */
  requireTable(name: QualifiedName, cursor: TokenCursor): DraftTable | undefined {
    const found = this.findRelation(name)
    if (found) return found.kind === 'table' ? found : undefined
    const elsewhere = this.behaviour.hasSchemas && !this.namespaces.has(name.namespace ?? 'public')
    if (elsewhere || this.incomplete) return undefined
    throw cursor.fail(`table "${name.name}" does not exist`)
  }

  findColumn(table: { readonly columns: readonly DraftColumn[] }, name: string): DraftColumn | undefined {
    return table.columns.find((column) => this.sameName(column.name, name))
  }

  requireColumn(table: DraftTable, name: string, cursor: TokenCursor): DraftColumn {
    const found = this.findColumn(table, name)
    if (found) return found
    const missing = `column "${name}" of table "${table.name}" does not exist`
    if (table.unreadable === undefined && !this.incomplete) throw cursor.fail(missing)
    this.markUnreadable(table, cursor.place, `${missing}, unless a statement that could not be read added it`)
    return { name, type: { text: '' }, notNull: false }
  }

  findConstraints(owner: Pick<DraftTable, 'constraints'>, name: string): DraftConstraint[] {
    return owner.constraints.filter((constraint) => this.sameName(constraint.name, name))
  }

  /** Finds an index by name alone, for dialects in which that name is unique across tables. */
  findIndex(name: QualifiedName): { table: DraftTable; index: DraftConstraint } | undefined {
    for (const key of this.candidates(name)) {
      for (const table of this.tables()) {
        const index = this.findConstraints(table, name.name).find(
          (each) => each.kind === 'index' && (each.standalone === true || this.behaviour.keysTakeIndexNames),
        )
        if (index && this.keyOf({ name: name.name, namespace: table.namespace }) === key) return { table, index }
      }
    }
    return undefined
  }

  tables(): DraftTable[] {
    return [...this.relations.values()].filter((relation) => relation.kind === 'table')
  }

  views(): DraftView[] {
    return [...this.relations.values()].filter((relation) => relation.kind === 'view')
  }

  /** The table's partitions and the tables that inherit from it, at any depth. */
  descendants(table: DraftTable): DraftTable[] {
    const tables = this.tables()
    const found = new Set([table])
    for (const parent of found) for (const each of tables) if (each.parents.includes(parent)) found.add(each)
    return [...found].slice(1)
  }

  referencesTo(parent: DraftRelation): { table: DraftTable; foreignKey: DraftForeignKey }[] {
    const key = this.keyOf(parent)
    return this.tables().flatMap((table) =>
      table.constraints.flatMap((each) =>
        each.kind === 'foreignKey' && each.parent === key ? [{ table, foreignKey: each }] : [],
      ),
    )
  }

  addRelation(relation: DraftRelation): void {
    const key = this.keyOf(relation)
    if (this.unsure && (this.maybeGone.has(key) || this.relations.has(key))) {
      this.markUnreadable(
        relation,
        relation.place,
        `"${relation.name}" is replaced by a statement that may not have run`,
      )
    }
    this.relations.set(key, relation)
  }

  removeRelation(relation: DraftRelation): void {
    this.relations.delete(this.keyOf(relation))
    ;(this.unsure ? this.maybeGone : this.gone).add(this.keyOf(relation))
  }

  removeConstraints(owner: Pick<DraftTable, 'constraints'>, gone: readonly DraftConstraint[]): void {
    if (this.unsure) for (const constraint of gone) constraint.doubtful = true
    else owner.constraints = owner.constraints.filter((constraint) => !gone.includes(constraint))
  }

  private find<T>(objects: ReadonlyMap<string, T>, name: QualifiedName): T | undefined {
    const key = this.candidates(name).find((each) => objects.has(each))
    return key === undefined ? undefined : objects.get(key)
  }
}
