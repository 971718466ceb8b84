import { expect, it } from 'vitest'
import { edit, finder } from './repository.js'

/** A function with these parameters, which looks for that age in that team. */
const search = (parameters: string, age: string, team: string, types = '') =>
  `${types}\n${finder(`.where('age', '=', ${age}).where('team', '=', ${team})`, parameters)}`
const filter = (...fields: string[]) => `interface Filter { ${fields.map((field) => `${field}: number`).join('; ')} }`
const plain = search('age: number, team: number', 'age', 'team')
const grouped = search('filter: Filter', 'filter.age', 'filter.team', filter('age', 'team'))

async function verdictOn(before: string, after: string) {
  return (await edit(before, after)).verdicts['a.ts#find'] ?? 'unchanged'
}

it.each([
  ['renamed parameters', plain, search('years: number, group: number', 'years', 'group')],
  ['a parameter added in front', plain, search('log: string, age: number, team: number', 'age', 'team')],
  ['parameters gathered in an object', plain, grouped],
  ['parameters gathered in a pattern', plain, search('{ team, age }: Filter', 'age', 'team', filter('age', 'team'))],
  ['an object taken apart', grouped, search('team: number, age: number', 'age', 'team')],
  ['a renamed field', grouped, search('filter: Filter', 'filter.years', 'filter.team', filter('years', 'team'))],
  [
    'parameters of two types that trade places',
    finder(`.where('age', '=', age).where('name', '=', name)`, 'age: number, name: string'),
    finder(`.where('age', '=', age).where('name', '=', name)`, 'name: string, age: number'),
  ],
])('sees no change in %s', async (_, before, after) => {
  expect(await verdictOn(before, after)).toBe('unchanged')
})

it.each([
  ['swapped uses', plain, search('age: number, team: number', 'team', 'age')],
  ['a new parameter used for an old one', plain, search('other: number, age: number, team: number', 'other', 'team')],
  [
    'uses swapped on the way into an object',
    plain,
    search('filter: Filter', 'filter.team', 'filter.age', filter('age', 'team')),
  ],
  [
    'another field of an unchanged type',
    search('filter: Filter', 'filter.age', 'filter.team', filter('age', 'team', 'years')),
    search('filter: Filter', 'filter.years', 'filter.team', filter('age', 'team', 'years')),
  ],
  [
    'the field of that name in another object',
    search('one: Filter, two: Filter', 'one.age', 'one.team', filter('age', 'team')),
    search('one: Filter, two: Filter', 'two.age', 'one.team', filter('age', 'team')),
  ],
  [
    'a filter on an option that callers could already pass',
    finder('', 'age?: number'),
    finder(`.$if(age !== undefined, (query) => query.where('age', '=', age))`, 'age?: number'),
  ],
  ['a filter on a new required parameter', finder(''), finder(`.where('team', '=', team)`, 'team: number')],
])('refutes %s', async (_, before, after) => {
  expect(await verdictOn(before, after)).toBe('refuted')
})

it.each([
  ['parameters of one type trade places', plain, search('team: number, age: number', 'age', 'team')],
  [
    'a value gives way to an object with no field like it',
    finder(`.where('team', '=', team)`, 'team: number'),
    `${filter('owner')}\n${finder(`.where('team', '=', session.owner)`, 'session: Filter')}`,
  ],
  [
    'a value is computed in another way, out of sight',
    `import { parse } from 'elsewhere'\n${finder(`.where('age', '=', parse(text, 10))`, 'text: string')}`,
    `import { parse } from 'elsewhere'\n${finder(`.where('age', '=', parse(text, 16))`, 'text: string')}`,
  ],
])('neither passes nor fails when %s', async (_, before, after) => {
  expect(await verdictOn(before, after)).toBe('unknown')
})

it('compares for the calls that leave out a new option', async () => {
  const optional = `.$if(team !== undefined, (query) => query.where('team', '=', team))`
  const { verdicts, result } = await edit(finder(''), finder(optional, 'team?: number'))
  expect(verdicts).toEqual({ 'a.ts#find': 'equivalent' })
  expect(result?.notes).toContain('Compared for calls that leave out the new team.')
  expect(await verdictOn(finder(''), finder(`${optional}.limit(1)`, 'team?: number'))).toBe('refuted')
})

it("gives a counterexample's arguments as the later version takes them", async () => {
  const before = finder(`.where('age', '>=', age)`, 'age: number')
  const { result } = await edit(before, finder(`.where('age', '>', age)`, 'log: string, age: number'))
  expect(result?.counterexample?.arguments[1]).toBe(result?.counterexample?.tables.users?.[0]?.age)
  expect(Object.keys(result?.counterexample?.inputs ?? {})).toEqual(['age'])
})
