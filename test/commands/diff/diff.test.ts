import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { writeFiles } from '../../setup/scratch.js'
import {
  adults,
  commit,
  diff,
  edit,
  fewerAdults,
  finder,
  git,
  repository,
  sameAdults,
  source,
  users,
} from './repository.js'

describe('a change through a helper', () => {
  const application = {
    'package.json': '{ "workspaces": ["packages/*"] }',
    'verieql.config.ts': `export default { dialect: 'sqlite', schema: 'db', include: 'packages/app' }`,
    'packages/rules/package.json': '{ "name": "@shop/rules", "main": "dist/index.js" }',
    'packages/rules/src/index.ts': `export * from './age.js'`,
    'packages/rules/src/age.ts': 'export const adultAge = 18',
    'packages/app/a.ts': source(
      `import { adultAge } from '@shop/rules'`,
      finder(`.where('age', '>=', adultAge)`),
      finder('.limit(1)', '', 'first'),
    ),
  }

  it('is found in another workspace package, with and without the cache', async () => {
    const folder = repository(application)
    for (const age of [21, 16, 16]) {
      writeFiles(folder, { 'packages/rules/src/age.ts': `export const adultAge = ${age}` })
      const { verdicts, result } = await diff(folder)
      expect(verdicts).toEqual({ 'packages/app/a.ts#find': 'refuted' })
      expect(result?.counterexample?.after.sql).toContain(`>= ${age}`)
    }
  })

  it('is found when only the way to the helper changed', async () => {
    const paths = (target: string) => ({
      'tsconfig.json': `{ "compilerOptions": { "paths": { "age": ["./${target}"] } } }`,
    })
    const folder = repository({
      ...paths('us.ts'),
      'us.ts': 'export const least = 21',
      'uk.ts': 'export const least = 18',
      'a.ts': source(`import { least } from 'age'`, finder(`.where('age', '>=', least)`)),
    })
    writeFiles(folder, paths('uk.ts'))
    expect((await diff(folder)).verdicts).toEqual({ 'a.ts#find': 'refuted' })
  })
})

describe('a query that cannot be followed', () => {
  const hidden = (limit: number, other: number) => ({
    'scope.ts': `import { scoped } from 'elsewhere'
      const limit = ${limit}
      export const scope = (query: any) => scoped(query, limit)
      export const other = ${other}`,
  })
  const query = source(`import { scope } from './scope.js'`, finder('.$call(scope)'))

  it('is a warning if code that it names has changed, and only then', async () => {
    const folder = repository({ 'a.ts': query, ...hidden(1, 1) })
    writeFiles(folder, { 'a.ts': `// A comment.\n${query}export const more = 1`, ...hidden(1, 2) })
    expect((await diff(folder)).verdicts).toEqual({})
    writeFiles(folder, { 'a.ts': query, ...hidden(2, 1) })
    expect(await diff(folder)).toMatchObject({ status: 0, verdicts: { 'a.ts#find': 'unsupported' } })
  })

  it('is an error, and not a removal, if its file no longer parses', async () => {
    expect(await edit(finder(adults), finder('.where('))).toMatchObject({
      status: 2,
      verdicts: { 'a.ts': 'invalid' },
      unpaired: [],
    })
  })
})

describe('a schema that changed too', () => {
  const renaming = { 'db/2.sql': 'alter table users rename column age to years;' }

  it('is the one that both queries run on', async () => {
    const folder = repository({ 'a.ts': source(finder(`.where('team', 'is not', null)`)) })
    writeFiles(folder, { 'a.ts': source(finder('')) })
    git(folder, 'add', 'a.ts')
    writeFiles(folder, { 'db/1.sql': 'create table users (id integer primary key, team integer not null);' })
    const { verdicts, notes } = await diff(folder)
    expect(verdicts).toEqual({ 'a.ts#find': 'proved' })
    expect(notes).toContain('the schema changed too')
    expect((await diff(folder, { staged: true })).verdicts).toEqual({ 'a.ts#find': 'refuted' })
  })

  it('gives a warning if the earlier query does not fit it, and an error if the later does not', async () => {
    const folder = repository({ 'a.ts': source(finder(adults)) })
    writeFiles(folder, { ...renaming, 'a.ts': source(finder(`.where('years', '>=', 18)`)) })
    const { status, result } = await diff(folder)
    expect([status, result?.verdict]).toEqual([0, 'unsupported'])
    expect(result?.reason).toMatch(/the schema changed too.*age/)
    writeFiles(folder, { 'a.ts': source(finder(sameAdults)) })
    expect(await diff(folder)).toMatchObject({ status: 2, verdicts: { 'a.ts#find': 'invalid' } })
  })
})

describe('an accept comment', () => {
  const version = (comment: string, clauses: string) => ({ 'a.ts': source(comment, finder(clauses)) })

  async function refuted() {
    const folder = repository(version('', adults))
    writeFiles(folder, version('', fewerAdults))
    const [offered = ''] = /\/\/ verieql-accept.*/.exec((await diff(folder)).result?.notes?.join('\n') ?? '') ?? []
    return { folder, offered, comment: offered.replace('<reason>', 'the law changed') }
  }

  it('covers the change that it was written for, and no later one', async () => {
    const { folder, comment } = await refuted()
    writeFiles(folder, version(comment, fewerAdults))
    expect(await diff(folder)).toMatchObject({ status: 0, result: { verdict: 'refuted', accepted: 'the law changed' } })

    commit(folder)
    writeFiles(folder, version(comment, `.where('age', '>', 30)`))
    expect((await diff(folder)).status).toBe(1)
    const overBoth = await diff(folder, { ref: 'HEAD~1' })
    expect(overBoth.status).toBe(1)
    expect(overBoth.notes).toContain('fits no changed query')

    commit(folder)
    writeFiles(folder, version(comment, fewerAdults))
    expect((await diff(folder)).status).toBe(1)
  })

  it('needs the code and a reason', async () => {
    const { folder, offered } = await refuted()
    for (const [comment = '', lack = ''] of [
      [offered, 'a reason'],
      ['// verieql-accept: meant', 'the code'],
    ]) {
      writeFiles(folder, version(comment, fewerAdults))
      const { status, notes } = await diff(folder)
      expect(status).toBe(1)
      expect(notes).toContain(`a.ts:3: the verieql-accept comment needs ${lack}`)
    }
  })
})

it('decides a query with hundreds of forms, of which one in eight has changed', async () => {
  const flags = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h']
  const columns = flags.map((flag) => `.$if(${flag}, (query) => query.select('age as ${flag}'))`).join('')
  const version = (limit: string) =>
    finder(
      `${columns}.$if(f && g && h, (query) => query.select(sql.raw('${limit}').as('adult')))`,
      flags.map((flag) => `${flag}: boolean`).join(),
    )
  expect((await edit(version('age >= 18'), version('age > 17'))).verdicts).toEqual({ 'a.ts#find': 'proved' })
  expect((await edit(version('age >= 18'), version('age > 18'))).verdicts).toEqual({ 'a.ts#find': 'refuted' })
})

describe('a query with many optional selections', () => {
  const flags = Array.from('abcdefgh')
  const version = (items: string, rest = '') =>
    finder(
      `${flags.map((flag) => `.$if(${flag}, (query) => query.select('age as ${flag}'))`).join('')}${items}${rest}`,
      flags.map((flag) => `${flag}: boolean`).join(),
    )

  it('is refuted if a selection keeps its values but gives them to other rows', async () => {
    const other = (order: string) =>
      `.select(sql.raw('(select p.id from users p order by p.id = users.id ${order}, p.id limit 1)').as('other'))`
    const { verdicts, result } = await edit(version(other('desc')), version(other('asc')))
    expect(verdicts).toEqual({ 'a.ts#find': 'refuted' })
    expect(result?.counterexample?.after.sql).not.toContain('verieql')
  })

  it('is refuted if only one combination has changed', async () => {
    const rare = (age: number) => `.$if(a && !b && c && !d && e && !f, (query) => query.where('age', '>', ${age}))`
    expect((await edit(version(rare(1)), version(rare(2)))).verdicts).toEqual({ 'a.ts#find': 'refuted' })
  })

  it('is left alone if only the code around it has changed', async () => {
    const { verdicts } = await edit(version(''), version('').replace('return', 'console.log(1)\nreturn'))
    expect(verdicts).toEqual({})
  })
})

describe('a value from a helper that runs a query of its own', () => {
  const files = (least: number, clauses = adults) => ({
    'limits.ts': `export const least = () => ${least}\nexport const unrelated = 1`,
    'settings.ts': source(
      `import { least } from './limits.js'`,
      `export async function age(): Promise<number> {\nconst rows = await ${users(clauses)}\nreturn rows.length + least()\n}`,
    ),
    'a.ts': source(
      `import { age } from './settings.js'`,
      `export async function find() {\nreturn ${users(`.where('age', '>', await age())`)}\n}`,
      finder(adults, '', 'other'),
    ),
  })

  it('is refuted if what the helper calls has changed, with and without the cache', async () => {
    const folder = repository(files(1))
    for (const least of [2, 3]) {
      writeFiles(folder, files(least))
      const { status, verdicts, result } = await diff(folder)
      expect([status, verdicts]).toEqual([1, { 'a.ts#find': 'refuted' }])
      expect(result?.counterexample?.after.sql).toContain(';\n')
    }
  })

  it('tells the members of an enum apart', async () => {
    const limits = (members: string, value = 'Limit.Least') => ({
      'limits.ts': `enum Limit { ${members} }\nexport const least = () => ${value}`,
    })
    const folder = repository({ ...files(1), ...limits('Least') })
    writeFiles(folder, limits('Least, Most'))
    expect((await diff(folder)).verdicts).toEqual({})
    writeFiles(folder, limits('Most, Least'))
    expect((await diff(folder)).verdicts).toEqual({ 'a.ts#find': 'refuted' })
    commit(folder, limits('Least', 'Object.keys(Limit).length'))
    writeFiles(folder, limits('Least, Most', 'Object.keys(Limit).length'))
    expect((await diff(folder)).verdicts).toEqual({ 'a.ts#find': 'refuted' })
  })

  it("gives none for other code, or for an edit of the helper's own query, which has its verdict", async () => {
    const folder = repository(files(1))
    writeFiles(folder, { ...files(1, sameAdults), 'limits.ts': 'export const least = () => 1' })
    expect((await diff(folder)).verdicts).toEqual({ 'settings.ts#age': 'proved' })
  })
})

it("gives a counterexample's arguments as the later version takes them", async () => {
  const before = finder(`.where('age', '>=', age)`, 'age: number')
  const { result } = await edit(before, finder(`.where('age', '>', age)`, 'log: string, age: number'))
  expect(result?.counterexample?.arguments[1]).toBe(result?.counterexample?.tables.users?.[0]?.age)
  expect(Object.keys(result?.counterexample?.inputs ?? {})).toEqual(['age'])
})

it('follows moved files, also when their functions share a name', async () => {
  const scores = source(`export function find() { return db.selectFrom('posts').select('score').execute() }`)
  const folder = repository({ 'old/a.ts': source(finder(adults)), 'old/b.ts': scores })
  rmSync(join(folder, 'old'), { recursive: true })
  writeFiles(folder, { 'new/people.ts': source(finder(fewerAdults)), 'new/a.ts': scores })
  const { verdicts, unpaired } = await diff(folder)
  expect([verdicts, unpaired]).toEqual([{ 'new/people.ts#find': 'refuted' }, []])
})
