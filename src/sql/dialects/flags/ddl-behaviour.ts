// What DDL does to the schema, where the engines differ.
import type { Dialect } from '../../../core/dialect.js'

export interface DdlBehaviour {
  /** Names that differ only in case name different objects. */
  readonly caseSensitiveNames: boolean
  /** Whether case tells tables apart depends on the server's file system. */
  readonly mayHaveCaseTwins: boolean
  /** The qualifier in `a.b` is a schema within the database. Otherwise it names a database. */
  readonly hasSchemas: boolean
  /** CREATE, ALTER and DROP SCHEMA work on a database, which has a default collation. */
  readonly schemaMeansDatabase: boolean
  /** Names that may qualify a table although no DDL mentions them. */
  readonly builtInDatabases: readonly string[]
  /** Longer names are cut short without an error. */
  readonly maxNameBytes: number
  /** ROLLBACK undoes DDL. */
  readonly transactionalDdl: boolean
  /** What a constraint without a name is called: `orders_user_id_fkey`, `orders_ibfk_1`, or nothing. */
  readonly constraintNaming: 'afterColumns' | 'numbered' | 'none'
  /** The name of every primary key, whatever it is declared as. */
  readonly primaryKeyName: string | undefined
  /** Servers of this dialect name an unnamed check differently, as MySQL and MariaDB do. */
  readonly checkNamesVaryByServer: boolean
  /** In one ALTER TABLE, the constraints of new columns get their default names before the others. */
  readonly namesColumnConstraintsFirst: boolean
  /** In one statement, foreign keys get their default names after the other constraints. */
  readonly namesForeignKeysLast: boolean
  /** NOT NULL is named after its table and column, and keeps that name when they are renamed. */
  readonly notNullHasDefaultName: boolean
  /** DROP CONSTRAINT can remove a NOT NULL. */
  readonly dropsNotNullByName: boolean
  /** A unique key and a unique index are one thing, so DROP INDEX and DROP CONSTRAINT each remove either. */
  readonly keysAreIndexes: boolean
  /** The index behind a key has the key's name, by which ALTER INDEX finds it. */
  readonly keysTakeIndexNames: boolean
  /** An index's name has to be unique only within its table. */
  readonly indexNamesPerTable: boolean
  /** Equal keys that one statement declares become one key. */
  readonly mergesEqualKeys: boolean
  /** The columns of every primary key are NOT NULL. */
  readonly primaryKeyImpliesNotNull: boolean
  /** An INTEGER PRIMARY KEY is the row id, which counts up and is never NULL. */
  readonly rowIdKeys: boolean
  /** SERIAL also declares a unique key. */
  readonly serialIsUnique: boolean
  /** An AUTO_INCREMENT column is NOT NULL. */
  readonly autoIncrementImpliesNotNull: boolean
  /** A serial column counts by way of its default, so it stops when the default is changed or dropped. */
  readonly counterIsDefault: boolean
  /** In `a int NOT NULL NULL`, the column is nullable. */
  readonly nullCancelsNotNull: boolean
  /** REFERENCES in a column's definition may be accepted and not enforced. */
  readonly ignoresInlineReferences: boolean
  /** A foreign key's parent table and columns must exist, and are fixed, when it is declared. */
  readonly bindsReferencesAtOnce: boolean
  /** MATCH FULL is enforced, and not only accepted. */
  readonly enforcesMatchFull: boolean
  /** A foreign key gets an index of its own unless another one starts with its columns. */
  readonly indexesForeignKeys: boolean
  /** Partitions are tables of their own, so a partitioned table rejects a row that fits none of them. */
  readonly partitionsMayRejectRows: boolean
  /** Dropping a table or column drops what depends on it. Otherwise that stays, and waits for the name. */
  readonly tracksDependencies: boolean
  /** A check in a column's definition is dropped with that column, whichever columns it reads. */
  readonly dropsChecksWithTheirColumn: boolean
  /** Dropping a column takes it out of an index. Otherwise the whole index is dropped. */
  readonly dropColumnShrinksIndexes: boolean
  /** The columns of CREATE TABLE AS keep their collations. */
  readonly createAsKeepsCollations: boolean
  /** The columns of CREATE TABLE AS keep NOT NULL. */
  readonly createAsKeepsNotNull: boolean
  /** CREATE TABLE LIKE copies defaults, checks and indexes without being asked to. */
  readonly likeCopiesEverything: boolean
  /** The kind of constraint whose copies get new default names from CREATE TABLE LIKE. */
  readonly likeRenames: 'index' | 'check'
  /** When a table or column is renamed, a view reads the same object, reads the old name, or has its text edited. */
  readonly viewsOnRename: 'keepObjects' | 'keepNames' | 'rewriteText'
  /** A view's `*` and unqualified names are resolved when it is created, and not each time it is read. */
  readonly viewsFixColumns: boolean
}

const POSTGRES: DdlBehaviour = {
  caseSensitiveNames: true,
  mayHaveCaseTwins: false,
  hasSchemas: true,
  schemaMeansDatabase: false,
  builtInDatabases: [],
  maxNameBytes: 63,
  transactionalDdl: true,
  constraintNaming: 'afterColumns',
  primaryKeyName: undefined,
  checkNamesVaryByServer: false,
  namesColumnConstraintsFirst: true,
  namesForeignKeysLast: true,
  notNullHasDefaultName: true,
  dropsNotNullByName: true,
  keysAreIndexes: false,
  keysTakeIndexNames: true,
  indexNamesPerTable: false,
  mergesEqualKeys: true,
  primaryKeyImpliesNotNull: true,
  rowIdKeys: false,
  serialIsUnique: false,
  autoIncrementImpliesNotNull: false,
  counterIsDefault: true,
  nullCancelsNotNull: false,
  ignoresInlineReferences: false,
  bindsReferencesAtOnce: true,
  enforcesMatchFull: true,
  indexesForeignKeys: false,
  partitionsMayRejectRows: true,
  tracksDependencies: true,
  dropsChecksWithTheirColumn: false,
  dropColumnShrinksIndexes: false,
  createAsKeepsCollations: true,
  createAsKeepsNotNull: false,
  likeCopiesEverything: false,
  likeRenames: 'index',
  viewsOnRename: 'keepObjects',
  viewsFixColumns: true,
}

const MYSQL: DdlBehaviour = {
  caseSensitiveNames: false,
  mayHaveCaseTwins: true,
  hasSchemas: false,
  schemaMeansDatabase: true,
  builtInDatabases: [],
  maxNameBytes: Infinity,
  transactionalDdl: false,
  constraintNaming: 'numbered',
  primaryKeyName: 'PRIMARY',
  checkNamesVaryByServer: true,
  namesColumnConstraintsFirst: false,
  namesForeignKeysLast: false,
  notNullHasDefaultName: false,
  dropsNotNullByName: false,
  keysAreIndexes: true,
  keysTakeIndexNames: false,
  indexNamesPerTable: true,
  mergesEqualKeys: false,
  primaryKeyImpliesNotNull: true,
  rowIdKeys: false,
  serialIsUnique: true,
  autoIncrementImpliesNotNull: true,
  counterIsDefault: false,
  nullCancelsNotNull: true,
  ignoresInlineReferences: true,
  bindsReferencesAtOnce: false,
  enforcesMatchFull: false,
  indexesForeignKeys: true,
  partitionsMayRejectRows: false,
  tracksDependencies: false,
  dropsChecksWithTheirColumn: true,
  dropColumnShrinksIndexes: true,
  createAsKeepsCollations: true,
  createAsKeepsNotNull: true,
  likeCopiesEverything: true,
  likeRenames: 'check',
  viewsOnRename: 'keepNames',
  viewsFixColumns: true,
}

const SQLITE: DdlBehaviour = {
  caseSensitiveNames: false,
  mayHaveCaseTwins: false,
  hasSchemas: false,
  schemaMeansDatabase: false,
  builtInDatabases: ['main'],
  maxNameBytes: Infinity,
  transactionalDdl: true,
  constraintNaming: 'none',
  primaryKeyName: undefined,
  checkNamesVaryByServer: false,
  namesColumnConstraintsFirst: false,
  namesForeignKeysLast: false,
  notNullHasDefaultName: false,
  dropsNotNullByName: true,
  keysAreIndexes: false,
  keysTakeIndexNames: false,
  indexNamesPerTable: false,
  mergesEqualKeys: false,
  primaryKeyImpliesNotNull: false,
  rowIdKeys: true,
  serialIsUnique: false,
  autoIncrementImpliesNotNull: false,
  counterIsDefault: false,
  nullCancelsNotNull: false,
  ignoresInlineReferences: false,
  bindsReferencesAtOnce: false,
  enforcesMatchFull: false,
  indexesForeignKeys: false,
  partitionsMayRejectRows: false,
  tracksDependencies: false,
  dropsChecksWithTheirColumn: true,
  dropColumnShrinksIndexes: false,
  createAsKeepsCollations: false,
  createAsKeepsNotNull: false,
  likeCopiesEverything: false,
  likeRenames: 'check',
  viewsOnRename: 'rewriteText',
  viewsFixColumns: false,
}

export const DDL_BEHAVIOUR: Readonly<Record<Dialect, DdlBehaviour>> = {
  postgres: POSTGRES,
  mysql: MYSQL,
  sqlite: SQLITE,
}
