// A session on tables of unknown rows. Each statement is encoded on the tables that the one before it left.
import { at } from '../../../core/algebra/lists.js'
import type { Table } from '../../../core/algebra/operators.js'
import { NOW } from '../../../core/algebra/statement.js'
import { freeColumns, nodesOfStatement } from '../../../core/algebra/walk.js'
import {
  breaksConstraints,
  type Choice,
  type DatabaseState,
  type EncodedCell,
  type EncodedStatement,
  Encoder,
  encodeStatement,
  nullCell,
  type ResultRow,
  returned,
  type RowListing,
  type StoredRow,
  symbolicCell,
} from '../../encode/index.js'
import { firstCell } from '../../encode/values/cell.js'
import type { SolverBudget } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { clockOf } from '../built-ins/dates.js'
import type { Path, Universe } from '../values/path.js'
import { untypedName } from '../values/scalars.js'
import { is, Stuck } from '../values/value.js'
import { cascade } from './cascade.js'
import { StatementEncoder } from './encoder.js'
import { leavesOf, parameterCell } from './parameters.js'
import type { Answer, FailureKind, Session } from './session.js'
import type { CompiledSql, LoweredSql, Statements } from './statements.js'

/** The tables after some writes. */
interface Tables {
  /** Equal for states that the same writes led to. */
  readonly id: number
  readonly changed: ReadonlyMap<Table, readonly StoredRow[]>
  /** The keys that the engine has generated, by `table.column`. */
  readonly generated: ReadonlyMap<string, readonly Term[]>
  readonly touched: ReadonlyMap<string, readonly ResultRow[]>
}

interface Encoded {
  readonly failures: readonly (readonly [FailureKind, Term])[]
  /** Conditions under which the outcome is not known, each with its reason. */
  readonly limits: readonly (readonly [string, Term])[]
  readonly count: Term
  readonly row: (index: number) => readonly EncodedCell[]
  readonly choices: readonly Choice[]
  readonly after: Tables
}

const START: Tables = { id: 0, changed: new Map(), generated: new Map(), touched: new Map() }

/** What the sessions of all paths at one bound share. */
export class SymbolicTables {
  readonly encoded = new Map<string, Encoded>()
  /** The variables by which `before` breaks ties in its own way. */
  readonly choices: Choice[] = []

  constructor(
    readonly statements: Statements,
    readonly stored: DatabaseState,
    readonly universe: Universe,
    readonly budget: SolverBudget,
  ) {}
}

/** A sequence is positive, and far from its end. */
function hasRoom(next: Term, bits: number): Term {
  return smt.and(smt.less(smt.ZERO, next), smt.less(next, smt.constant(2 ** (Math.min(bits, 32) - 2))))
}

function rowsInOrder(listing: RowListing | undefined): Pick<Encoded, 'count' | 'row'> {
  if (!listing) return { count: smt.ZERO, row: () => [] }
  const shown = returned(listing)
  const known: EncodedCell[][] = []
  const row = (index: number): EncodedCell[] => {
    const place = smt.add(listing.range.offset, smt.constant(index))
    const options = shown
      .map(({ present, cells }, own) => ({
        cells,
        when: shown.length === 1 ? smt.TRUE : smt.and(present, smt.equal(at(listing.positions(), own), place)),
      }))
      .filter(({ when }) => when !== smt.FALSE)
    return listing.query.outputs.map(({ type }, column) => {
      const cells = options.map(({ when, cells: own }) => [when, { ...at(own, column), failure: undefined }] as const)
      return firstCell(cells.slice(0, -1), cells.at(-1)?.[1] ?? nullCell(type))
    })
  }
  return { count: smt.count(shown.map(({ present }) => present)), row: (index) => (known[index] ??= row(index)) }
}

export class ModelSession implements Session {
  readonly statements: Statements
  readonly written = new Set<Table>()
  private tables = START
  private readonly sent = new Map<string, Encoded>()

  /** `before` has `after` as its leader, whose choices it follows where it can. */
  constructor(
    private readonly shared: SymbolicTables,
    private readonly leader?: ModelSession,
  ) {
    this.statements = shared.statements
  }

  get touched(): Tables['touched'] {
    return this.tables.touched
  }

  send(path: Path, sql: CompiledSql, lowered: LoweredSql, mostRows: number): Answer {
    const encoded = this.encodedOnce(path, sql, lowered)
    const failure = encoded.failures.find(([, when]) => path.decide(when))
    if (failure) return { failure: failure[0] }
    const limit = encoded.limits.find(([, when]) => path.decide(when))
    if (limit) throw new Stuck(limit[0])
    this.tables = encoded.after
    for (const table of encoded.after.changed.keys()) this.written.add(table)
    const rows: (readonly EncodedCell[])[] = []
    while (rows.length < mostRows && path.decide(smt.less(smt.constant(rows.length), encoded.count)))
      rows.push(encoded.row(rows.length))
    return { rows, count: encoded.count }
  }

  mark(): () => void {
    const { tables } = this
    return () => void (this.tables = tables)
  }

  contents(table: Table): readonly ResultRow[] {
    return this.masked(table, this.rowsOf(table), this.tables)
  }

  private masked(table: Table, rows: readonly StoredRow[], { generated }: Tables): ResultRow[] {
    const mask = (cell: EncodedCell, position: number): EncodedCell => {
      const keys = generated.get(`${table.name}.${at(table.columns, position).name}`) ?? []
      return {
        ...cell,
        value: keys.reduce((value, key) => smt.ite(smt.equal(cell.value, key), keys[0] ?? key, value), cell.value),
      }
    }
    return rows.map(({ present, cells }) => ({
      present,
      cells: cells.flatMap((cell, position) => (cell ? [mask(cell, position)] : [])),
    }))
  }

  private rowsOf(table: Table): readonly StoredRow[] {
    return this.tables.changed.get(table) ?? this.shared.stored.rows(table)
  }

  private encodedOnce(path: Path, sql: CompiledSql, lowered: LoweredSql): Encoded {
    const { leader, shared } = this
    const values = leavesOf(sql.parameters).map((leaf) =>
      is(leaf, 'scalar') ? `${leaf.term.id}:${leaf.isNull.id}:${leaf.isUndefined.id}` : untypedName(leaf),
    )
    const key = `${lowered.id} ${this.tables.id} ${values.join()}`
    const followed = [...(leader?.sent ?? [])].filter(([own, { choices }]) => choices.length > 0 && !this.sent.has(own))
    const full = leader && !leader.sent.has(key) ? `${key} following ${followed.map(([own]) => own).join(';')}` : key
    const encoded =
      shared.encoded.get(full) ??
      this.encode(path, sql, lowered, full === key ? undefined : followed.flatMap(([, { choices }]) => choices))
    shared.encoded.set(full, encoded)
    this.sent.set(key, encoded)
    return encoded
  }

  /** The next key that the engine generates for a column. It is new, and a sequence's is above all stored ones. */
  private nextKey(table: Table, position: number, earlier: readonly Term[]): Term {
    const { universe, stored } = this.shared
    const { name, type } = at(table.columns, position)
    const [first] = earlier
    const counts = type.kind === 'integer'
    if (counts && first) return smt.add(first, smt.constant(earlier.length))
    const { cell, legal } = symbolicCell(`generated ${table.name}.${name} ${earlier.length}`, type, false)
    const others = [...stored.rows(table).flatMap(({ cells }) => cells[position]?.value ?? []), ...earlier]
    const isNew = others.map((other) => (counts ? smt.less(other, cell.value) : smt.not(smt.equal(other, cell.value))))
    universe.facts.add(
      smt.all([
        counts ? hasRoom(cell.value, type.bits) : legal,
        ...(counts || type.kind === 'uuid' || type.kind === 'text' ? isNew : []),
      ]),
    )
    return cell.value
  }

  private encode(
    path: Path,
    sql: CompiledSql,
    { statement, liveness }: LoweredSql,
    followed: readonly Choice[] | undefined,
  ): Encoded {
    const { universe, stored, statements, budget, encoded: all } = this.shared
    const leaves = leavesOf(sql.parameters)
    const state: DatabaseState = {
      rows: (table) => this.rowsOf(table),
      parameter: (name, type) => {
        if (name === NOW) return { isNull: smt.FALSE, value: clockOf(universe) }
        return name.startsWith('$')
          ? parameterCell(path, leaves[Number(name.slice(1))], type, statements.driver)
          : stored.parameter(name, type)
      },
      arrayCapacity: stored.arrayCapacity,
      recursionDepth: stored.recursionDepth,
    }
    const generated = new Map(this.tables.generated)
    const nextKey = (name: string): Term | undefined => {
      for (const { table, freshColumns } of statement.writes) {
        const position = freshColumns.find((each) =>
          name.endsWith(` for ${table.name}.${at(table.columns, each).name}`),
        )
        if (position === undefined) continue
        const column = `${table.name}.${at(table.columns, position).name}`
        const key = this.nextKey(table, position, generated.get(column) ?? [])
        generated.set(column, [...(generated.get(column) ?? []), key])
        return key
      }
      return undefined
    }
    const leader = (point: number, row: string): Term =>
      (followed?.find((each) => each.row === row && each.point === point) ?? followed?.find((each) => each.row === row))
        ?.variable ?? smt.ZERO
    const options = { ...budget.encodeLimits(), name: `statement ${all.size}`, liveness, choosesSpellings: false }
    const encoder = new StatementEncoder(state, options, { universe, generated: nextKey, ...(followed && { leader }) })
    const encoded = encodeStatement(encoder, statement)
    const rows = rowsInOrder(encoded.listing)
    // The choices are made now, while they can still be listed for `before` to follow.
    if (encoded.listing && encoded.listing.rows.length > 1 && !sql.isCounted) encoded.listing.positions()
    if (followed) this.shared.choices.push(...encoder.choices)
    const slices = [
      statement.query?.slice,
      ...[...nodesOfStatement(statement).relations].map((node) => (node.kind === 'limit' ? node.slice : undefined)),
    ]
    for (const size of slices.flatMap((slice) => [slice?.count, slice?.offset]))
      if (size && freeColumns(size).size === 0) universe.noteSize(encoder.expression(size, undefined).value)

    const { after, failures, limits } = this.applyWrites(new Encoder(state, options), encoded, {
      ...this.tables,
      generated,
    })
    return {
      ...rows,
      after,
      choices: encoder.choices,
      failures: [
        ['range', encoded.listing?.range.failure?.maybe ?? smt.FALSE],
        ['other', smt.or(encoded.failure.surely, encoded.failure.maybe)],
        ...failures,
      ],
      limits: [...limits, ['runs a recursive query for more rounds than are followed', encoder.truncated]],
    }
  }

  private applyWrites(
    encoder: Encoder,
    encoded: EncodedStatement,
    before: Tables,
  ): Pick<Encoded, 'after' | 'failures' | 'limits'> {
    if (encoded.writes.size === 0) return { after: before, failures: [], limits: [] }
    const { statements, universe, encoded: all } = this.shared
    const { constraints } = statements.relevant
    const [changed, touched] = [new Map(before.changed), new Map(before.touched)]
    const stored = (rows: readonly ResultRow[]): StoredRow[] =>
      rows
        .filter(({ present }) => present !== smt.FALSE)
        .map(({ present, cells }) => ({ present, cells: cells.map(({ isNull, value }) => ({ isNull, value })) }))
    for (const [table, { write, contents, touched: rows }] of encoded.writes) {
      changed.set(table, stored(contents))
      const key = `${write.action} on ${table.name}`
      if (rows) touched.set(key, [...(touched.get(key) ?? []), ...this.masked(table, stored(rows), before)])
    }
    const deletes = [...encoded.writes.values()].filter(({ write }) => write.action === 'delete')
    const cascades = deletes.map(({ write }) =>
      cascade(changed, (table) => this.rowsOf(table), write.table, constraints, universe.bound + 2),
    )
    const others = {
      ...encoded,
      writes: new Map([...encoded.writes].filter(([, { write }]) => write.action !== 'delete')),
    }
    const kinds = ['notNull', 'check', 'unique', 'foreignKey'] as const
    const failures = kinds.map(
      (kind) =>
        [
          kind,
          breaksConstraints(
            encoder,
            others,
            constraints.filter((each) => each.kind === kind),
          ),
        ] as const,
    )
    return {
      after: { ...before, id: all.size + 1, changed, touched },
      failures: [...failures, ['foreignKey', smt.any(cascades.map(({ isRefused }) => isRefused))]],
      limits: [
        [
          'deletes a row whose children are set to a default',
          smt.any(cascades.map(({ isUnmodelled }) => isUnmodelled)),
        ],
      ],
    }
  }
}
