// Generates random databases that meet the constraints. They use few different values, so that rows often match each
// other and the queries' constants.
import { at, range, zip } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Table } from '../../../core/algebra/operators.js'
import { NOW } from '../../../core/algebra/statement.js'
import { isNumeric, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { DAY } from '../../../core/algebra/value-text.js'
import { freeColumns } from '../../../core/algebra/walk.js'
import {
  type TableConstraint,
  encodeConstraint,
  Encoder,
  fingerprint,
  isLegal,
  isTrue,
  keyOf,
  NO_TABLES,
  storedScope,
  valueOfCell,
} from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import { type CandidateValues, candidatesFor, nthPlainValue, boundaryDates } from './candidates.js'
import { type ValueFamily, Hints, type ValueSource } from './hints.js'
import { Random } from './random.js'
import type { Scenario } from '../scenario.js'
import { stateOf, storedRow, today, type Tuple, type TestData } from '../test-data.js'

const ROW_ATTEMPTS = 6
const ARGUMENT_ATTEMPTS = 8

/** How a column's values go from row to row. */
type ColumnPattern = 'drawn' | 'constant' | 'counting'

interface Draw {
  readonly random: Random
  readonly nullChance: number
  readonly pools: Map<ValueFamily, SqlValue[]>
  readonly tables: Map<Table, Tuple[]>
}

/** A stand-in for a function whose meaning is not known: small values, the same for the same arguments. */
export function guessedFunctions(seed: number): TestData['unknownFunction'] {
  return (fn, args) => {
    const random = Random.fromText(smt.applicationKey(fn, args), seed)
    if (fn.sort === 'bool') return random.chance(/ (is null|fails)$/.test(fn.name) ? 0.1 : 0.5)
    return fn.sort === 'text' ? random.pick(['a', 'b', 'c']) : random.below(3)
  }
}

function following(first: SqlValue, steps: number, type: SqlType): SqlValue {
  if (typeof first === 'string' && type.kind === 'text') return steps === 0 ? first : `${first}${steps}`
  if (!isNumeric(first) || type.kind === 'enum') return nthPlainValue(type, steps)
  return numeric.add(first, steps * (type.kind === 'timestamp' ? DAY : 1))
}

export class DataGenerator {
  private readonly candidates = new Map<ValueSource, CandidateValues>()
  private readonly constraints = new Map<Table, TableConstraint[]>()
  private readonly encoder = new Encoder(NO_TABLES)

  constructor(
    private readonly scenario: Scenario,
    readonly hints: Hints = new Hints(scenario),
    private readonly valuesFor: typeof candidatesFor = candidatesFor,
  ) {
    const all = [...scenario.constraints, ...scenario.unvalidated]
    for (const table of scenario.tables.keys())
      this.constraints.set(
        table,
        all.filter((constraint) => constraint.table === table),
      )
  }

  /** A generator for the same scenario that picks from other values. */
  drawingFrom(valuesFor: typeof candidatesFor): DataGenerator {
    return new DataGenerator(this.scenario, this.hints, valuesFor)
  }

  candidatesOf(source: ValueSource, type: SqlType): CandidateValues {
    const candidates = this.candidates.get(source) ?? this.valuesFor(type, this.hints.familyOf(source).constants)
    this.candidates.set(source, candidates)
    return candidates
  }

  /** Up to `bound` rows a table. */
  small(seed: number, rowBound: number): TestData {
    const draw = this.startDraw(seed, [0, 0, 0.15, 0.35])
    for (const table of this.scenario.tables.keys()) {
      const size = draw.random.chance(0.06) ? 0 : draw.random.chance(0.55) ? rowBound : 1 + draw.random.below(rowBound)
      this.fill(draw, table, size, () => 'drawn')
    }
    return this.finish(draw, seed)
  }

  /** `size` rows in some tables and one in the others. One seed gives the same shape at every size. */
  large(seed: number, size: number): TestData {
    const draw = this.startDraw(seed, [0])
    const tables = [...this.scenario.tables.keys()]
    const certain = tables.length > 0 ? draw.random.pick(tables) : undefined
    for (const [index, table] of tables.entries()) {
      const shape = new Random(seed * 31 + index)
      const patterns = table.columns.map(() =>
        shape.pick<ColumnPattern>(['constant', 'constant', 'constant', 'counting', 'counting']),
      )
      this.fill({ ...draw, random: shape }, table, table === certain || shape.chance(0.3) ? size : 1, (position) =>
        at(patterns, position),
      )
    }
    return this.finish(draw, seed)
  }

  private startDraw(seed: number, nullChances: readonly number[]): Draw {
    const random = new Random(seed)
    return { random, nullChance: random.pick(nullChances), pools: new Map(), tables: new Map() }
  }

  private finish(draw: Draw, seed: number): TestData {
    const { scenario } = this
    let data: TestData = { tables: draw.tables, parameters: new Map(), unknownFunction: guessedFunctions(seed) }
    for (let attempt = 0; attempt < ARGUMENT_ATTEMPTS && scenario.parameters.size > 0; attempt++) {
      data = { ...data, parameters: this.drawArguments(draw) }
      const encoder = new Encoder(stateOf(data, scenario.arrayCapacity), { liveness: scenario.liveness })
      if (
        [scenario.premise, scenario.reportable].every(
          (condition) => isTrue(encoder.expression(condition, undefined)) !== smt.FALSE,
        )
      )
        break
    }
    return data
  }

  private drawArguments(draw: Draw): Map<string, SqlValue | null> {
    const { random } = draw
    const absentChance = random.pick([0.1, 0.5, 0.9])
    const entries = [...this.scenario.parameters].map(([name, { type, nullable }]): [string, SqlValue | null] => {
      if (name === NOW) return [name, today()]
      if (name.endsWith('.length') && type.kind === 'integer')
        return [name, random.below(this.scenario.arrayCapacity + 1)]
      if (type.kind === 'boolean' && !nullable) return [name, random.chance(0.5)]
      return [
        name,
        nullable && random.chance(absentChance) ? null : this.drawValue(draw, name, type, random.chance(0.2)),
      ]
    })
    return new Map(entries)
  }

  private anyCandidate(random: Random, { plain, named, edges }: CandidateValues): SqlValue | undefined {
    const options =
      named.length > 0 && random.chance(0.55)
        ? named
        : edges.length > 0 && random.chance(named.length > 0 ? 0.6 : 0.15)
          ? edges
          : plain
    return options.length > 0 ? random.pick(options) : undefined
  }

  /** Picks a value. Columns that are compared with each other pick from the same few values, unless `fresh` is set. */
  private drawValue({ random, pools }: Draw, source: ValueSource, type: SqlType, fresh: boolean): SqlValue {
    const [family, candidates] = [this.hints.familyOf(source), this.candidatesOf(source, type)]
    const another = (): SqlValue => this.anyCandidate(random, candidates) ?? nthPlainValue(type, 0)
    if (fresh) return another()
    const pool = pools.get(family) ?? this.drawPool(random, candidates, type, another)
    pools.set(family, pool)
    const value = random.pick(pool)
    return isLegal(value, type) ? value : another()
  }

  private drawPool(random: Random, { edges }: CandidateValues, type: SqlType, another: () => SqlValue): SqlValue[] {
    const size = random.pick([1, 2, 2, 3, 3, 4])
    if (type.kind === 'text' || random.chance(0.7)) return range(size).map(another)
    // Neighbours: consecutive numbers, or the days around the end of a month.
    const starts = random.pick([edges, boundaryDates(type)])
    const first = starts.length > 0 ? random.pick(starts) : another()
    return range(size + 1).map((steps) => following(first, steps, type))
  }

  private fill(draw: Draw, table: Table, size: number, patternOf: (position: number) => ColumnPattern): void {
    const rows: Tuple[] = []
    draw.tables.set(table, rows)
    const taken = new Set<string>()
    for (let index = 0; index < size; index++) {
      for (let attempt = 0; attempt < ROW_ATTEMPTS; attempt++) {
        const tuple = this.drawRow(draw, table, attempt, patternOf)
        const keys = tuple && this.keysOf(table, tuple)
        if (!tuple || !keys || keys.some((key) => taken.has(key))) continue
        for (const key of keys) taken.add(key)
        rows.push(tuple)
        break
      }
      if (rows.length <= index && size > ROW_ATTEMPTS) return
    }
  }

  private drawRow(
    draw: Draw,
    table: Table,
    attempt: number,
    patternOf: (position: number) => ColumnPattern,
  ): Tuple | undefined {
    const { random } = draw
    const rows = draw.tables.get(table) ?? []
    const constraints = this.constraints.get(table) ?? []
    const isKey = (id: number): boolean =>
      constraints.some(
        (constraint) => constraint.kind === 'unique' && constraint.key.keys.some((key) => freeColumns(key).has(id)),
      )
    const patterns = (position: number): ColumnPattern =>
      attempt > 0 && patternOf(position) === 'constant' && isKey(at(table.columns, position).id)
        ? 'counting'
        : patternOf(position)

    const tuple: (SqlValue | null | undefined)[] = []
    for (const position of this.scenario.tables.get(table) ?? []) {
      const { id, type, nullable } = at(table.columns, position)
      const [pattern, first] = [patterns(position), rows[0]?.[position]]
      if (pattern !== 'drawn' && first !== undefined && first !== null) {
        const next = pattern === 'constant' ? first : following(first, rows.length, type)
        tuple[position] = isLegal(next, type) ? next : first
      } else {
        tuple[position] =
          nullable && random.chance(draw.nullChance) ? null : this.drawValue(draw, id, type, attempt > 1)
      }
    }
    for (const constraint of constraints) {
      if (constraint.kind === 'gapless') tuple[constraint.position] = rows.length + 1
    }
    for (const constraint of constraints) {
      if (
        constraint.kind === 'foreignKey' &&
        !this.refer(draw, constraint, tuple, patterns(at(constraint.key.columns, 0)))
      )
        return undefined
    }
    for (const constraint of constraints) {
      if (constraint.kind !== 'generated') continue
      tuple[constraint.position] =
        valueOfCell(this.encoder.expression(constraint.value, storedScope(table, storedRow(table, tuple)))) ?? null
    }
    return tuple
  }

  /**
   * Fills a foreign key with a parent's key, or with NULL if there is no parent. Returns false if neither is possible.
   */
  private refer(
    { random, tables }: Draw,
    { table, key }: Extract<TableConstraint, { kind: 'foreignKey' }>,
    tuple: (SqlValue | null | undefined)[],
    pattern: ColumnPattern,
  ): boolean {
    if (key.columns.some((position) => tuple[position] === null)) return true
    const own = tables.get(table) ?? []
    const parents = key.parent() === table ? [...own, tuple] : (tables.get(key.parent()) ?? [])
    const parent =
      parents[
        pattern === 'drawn' ? random.below(parents.length) : pattern === 'constant' ? 0 : own.length % parents.length
      ]
    for (const [position, theirs] of zip(key.columns, key.parentColumns)) tuple[position] = parent?.[theirs] ?? null
    return key.columns.every((position) => tuple[position] !== null || at(table.columns, position).nullable)
  }

  /** The row's entry in each unique key, or `undefined` if it fails a check. */
  private keysOf(table: Table, tuple: Tuple): string[] | undefined {
    const row = storedRow(table, tuple)
    const keys: string[] = []
    for (const [index, constraint] of (this.constraints.get(table) ?? []).entries()) {
      if (constraint.kind === 'check' && encodeConstraint(this.encoder, constraint, () => [row]) === smt.FALSE)
        return undefined
      if (constraint.kind !== 'unique') continue
      const scope = storedScope(table, row)
      const { where, nullsDistinct } = constraint.key
      const cells = constraint.key.keys.map((key) => keyOf(this.encoder.expression(key, scope), key.type))
      const exempt = (where && isTrue(this.encoder.expression(where, scope)) === smt.FALSE) ?? false
      if (!exempt && !(nullsDistinct && cells.some(({ isNull }) => isNull === smt.TRUE)))
        keys.push(`${index} ${fingerprint(cells)}`)
    }
    return keys
  }
}
