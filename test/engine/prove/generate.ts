// Small queries over small tables, so that a mutant is often equivalent, or differs on few databases.
import type { Dialect } from '../../../src/core/dialect.js'
import { Random } from '../../differential/generate/random.js'

/** Every relation has the columns `a` and `b`. */
export const TABLES = `
  create table p (a int not null primary key, b int unique);
  create table c (a int not null primary key, b int references p (a));
  create table d (a int not null references p (a), b int not null check (b > 0), primary key (a, b));
  create table e (a int, b int);`

export const DIALECT: Dialect = 'sqlite'

export function generateRows(random: Random): string {
  const some = <T>(items: readonly T[]) => random.shuffled(items).slice(0, random.between(0, items.length))
  const value = () => random.pick([null, 0, 1, 1, 2, 3])
  const parents = some([0, 1, 2, 3])
  const codes = random.shuffled([null, null, 0, 1, 2])
  const rows = {
    p: parents.map((a, index) => [a, codes[index]]),
    c: some([0, 1, 2, 3]).map((a) => [a, random.pick([null, ...parents])]),
    d: some(parents.flatMap((a) => [1, 2].map((b) => [a, b]))).slice(0, 4),
    e: random.several(0, 4, () => [value(), value()]),
  }
  return Object.entries(rows)
    .flatMap(([table, all]) => all.map((row) => `insert into ${table} values (${row.map(String).join()});`))
    .join('\n')
}

/** Each choice depends on its place in the query and not on the others, so changing one leaves the rest alone. */
class Writer {
  readonly places: string[] = []

  constructor(
    private readonly seed: number,
    private readonly changed: ReadonlyMap<string, number>,
  ) {}

  private pick<T>(place: string, options: readonly T[]): T {
    this.places.push(place)
    let hash = this.seed + (this.changed.get(place) ?? 0)
    for (const character of place) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193)
    return new Random(hash).pick(options)
  }

  /** Fills `<kind>` holes. A hole that appears twice gets the same text, and `<kind2>` another. */
  private fill(place: string, forms: readonly string[], depth: number, columns: readonly string[]): string {
    return this.pick(place, forms).replace(/<([a-z]+)\d?>/g, (hole, kind: string) =>
      this.hole(kind, place + hole, depth, columns),
    )
  }

  private hole(kind: string, place: string, depth: number, columns: readonly string[]): string {
    const within = (forms: readonly string[]) => this.fill(place, forms, depth, columns)
    switch (kind) {
      case 'column':
        return this.pick(place, columns)
      case 'value':
        return within(VALUES)
      case 'aggregate':
        return within(AGGREGATES)
      case 'test':
        return within(TESTS)
      case 'condition':
        return within(depth > 0 ? [...CONDITIONS, ...SUBQUERIES] : CONDITIONS)
      case 'correlated':
        return within(['from <relation> z where <inner> <operator> <column>', 'from <relation> z'])
      case 'relation':
        return this.relation(place, depth - 1)
      default:
        return this.pick(place, WORDS[kind] ?? [])
    }
  }

  relation(place: string, depth: number): string {
    return depth < 0 || (depth === 0 && this.pick(`${place}t`, [true, true, false]))
      ? this.pick(`${place}n`, ['p', 'c', 'd', 'e'])
      : `(${this.query(place, depth)})`
  }

  query(place: string, depth: number): string {
    const joined = this.pick(`${place}j`, [false, true])
    const columns = joined ? ['x.a', 'x.b', 'y.a', 'y.b'] : ['x.a', 'x.b']
    const from = this.fill(`${place}f`, joined ? JOINS : ['<relation> x'], depth, columns)
    const source = `from ${from} ${this.fill(`${place}w`, ['', '', 'where <condition>'], depth, columns)}`
    return this.fill(`${place}s`, SELECTS, depth, columns).replaceAll('@', source)
  }
}

const WORDS: Record<string, readonly string[]> = {
  distinct: ['', 'distinct'],
  join: ['join', 'join', 'left join', 'left join', 'full join'],
  set: ['union', 'union all', 'intersect', 'except'],
  number: ['0', '1', '1', '2'],
  not: ['', 'not'],
  direction: ['', 'desc', 'nulls last'],
  operator: ['=', '=', '=', '<', '<=', '<>', 'is', 'is not'],
  end: ['first_value', 'last_value'],
  side: ['a', 'b'],
  inner: ['z.a', 'z.b'],
  ranking: ['rank()', 'dense_rank()', 'count(*)', 'sum(x.b)', 'min(x.b)'],
  function: ['count', 'sum', 'min', 'max'],
  frame: ['unbounded preceding and current row', '1 preceding and current row', 'current row and 1 following'],
}
const VALUES = [
  '<column>',
  '<column>',
  '<column>',
  '<column>',
  '<number>',
  '<column> + <column2>',
  'coalesce(<column>, <number>)',
  'case when <test> then <column> end',
]
const AGGREGATES = [
  'count(*)',
  '<function>(<distinct> <value>)',
  '<function>(<column>)',
  '<function>(<column>) filter (where <test>)',
  'sum(<column> * <column2>)',
]
const TESTS = ['<column> <operator> <column2>', '<column> <operator> <number>', '<column> is <not> null']
const CONDITIONS = ['<test>', '<test>', '<test> and <test2>', '<test> or <test2>', 'not (<test> and <test2>)']
const SUBQUERIES = [
  '<not> exists (select 1 <correlated>)',
  '<column> <not> in (select <inner> from <relation> z)',
  '(select <function>(<inner>) <correlated>) <operator> <number>',
]
const JOINS = [
  '<relation> x <join> <relation2> y on x.<side> = y.<side2>',
  '<relation> x <join> <relation2> y on x.<side> = y.<side2> and <test>',
  '<relation> x <join> <relation2> y on <test>',
]
// Every order is total up to equal rows, so the engine has no choice that shows.
const SELECTS = [
  'select <distinct> <value> a, <value2> b @',
  'select <distinct> <column> a, <column2> b @',
  'select <distinct> <column> a, <aggregate> b @ group by <column>',
  'select <distinct> <column> a, <aggregate> b @ group by <column>, <column2>',
  'select <column> a, <aggregate> b @ group by <column> having <aggregate2> <operator> <number>',
  'select <aggregate> a, <aggregate2> b @',
  'select <column> a, (select <function>(<inner>) <correlated>) b @',
  'select <column> a, <column2> b @ <set> select * from <relation>',
  'select <column> a, <column2> b @ order by 1 <direction>, 2 limit <number> offset <number2>',
  'select <column> a, <ranking> over (partition by <column2> order by <column3> <direction>) b @',
  'select <column> a, row_number() over (order by <column> <direction>) b @',
  'select <column> a, <end>(<column>) over (order by <column> <direction> rows between <frame>) b @',
  'select <column> a, lag(<column>) over (order by <column> <direction>) b @',
  'select <column> a, sum(<column>) over (order by <column> rows between <frame>) b @',
]

/** A query, and others that differ from it in one or two choices. */
export function generateFamily(seed: number, mutants: number): string[] {
  const random = new Random(seed)
  const depth = random.pick([0, 1, 1, 2])
  const write = (changed: ReadonlyMap<string, number>) => {
    const writer = new Writer(Math.imul(seed, 0x9e3779b1), changed)
    return { text: `select * from (${writer.query('', depth)}) q`, places: writer.places }
  }
  const { text, places } = write(new Map())
  const mutate = () =>
    write(new Map(random.several(1, 2, () => [random.pick(places), random.between(1, 1000)] as const))).text
  return [...new Set([text, ...random.several(mutants, mutants, mutate)])]
}
