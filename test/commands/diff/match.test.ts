import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { writeFiles } from '../../setup/scratch.js'
import { adults, diff, edit, fewerAdults, finder, repository, sameAdults, source, users } from './repository.js'

const posts = `db.selectFrom('posts').select('score').where('author', '=', 1).execute()`
const steps = (...queries: string[]) =>
  `export async function find() {\n${queries.map((query) => `  await ${query}\n`).join('')}}`

it('skips a query whose code changed and whose SQL did not', async () => {
  const after = `export async function find() {
    const least = 18 // Of age.
    const all = db.selectFrom('users').select(['id'])
    return await all.where('age', '>=', least).execute()
  }`
  expect(await edit(finder(adults), after)).toMatchObject({ report: { results: [] }, unpaired: [] })
})

it.each([
  ['another table', posts],
  ['the same table', users(`.where('name', '=', 'x').limit(1)`)],
])('finds the earlier version when a query on %s is added before it', async (_, added) => {
  const { verdicts, unpaired } = await edit(steps(users(adults)), steps(added, users(fewerAdults)))
  expect([verdicts, unpaired]).toEqual([{ 'a.ts#find#2': 'refuted' }, ['added a.ts#find']])
})

it('follows queries that trade places', async () => {
  const { verdicts, unpaired } = await edit(steps(users(adults), posts), steps(posts, users(sameAdults)))
  expect([verdicts, unpaired]).toEqual([{ 'a.ts#find#2': 'equivalent' }, []])
})

it('notices that a query became a copy of its neighbour', async () => {
  const { verdicts } = await edit(
    steps(users(adults), users(fewerAdults)),
    steps(users(fewerAdults), users(fewerAdults)),
  )
  expect(verdicts).toEqual({ 'a.ts#find': 'refuted' })
})

it('compares by place a query that was written anew', async () => {
  const remove = `db.deleteFrom('posts').where('id', '=', 1).execute()`
  const hide = `db.updateTable('posts').set({ score: null }).where('id', '=', 1).execute()`
  expect((await edit(steps(remove), steps(hide))).verdicts).toEqual({ 'a.ts#find': 'refuted' })
})

it('follows a renamed function', async () => {
  const { verdicts, result } = await edit(finder(adults), finder(fewerAdults, '', 'grownUps'))
  expect(verdicts).toEqual({ 'a.ts#grownUps': 'refuted' })
  expect(result?.notes).toContain('It was a.ts#find.')
})

it('does not fail on a function that may only resemble a removed one', async () => {
  const byAge = finder(`.where('age', '=', age)`, 'age: number', 'byAge')
  const byTeam = finder(`.where('team', '=', team)`, 'team: number', 'byTeam')
  expect(await edit(byAge, byTeam)).toMatchObject({ status: 0, verdicts: { 'a.ts#byTeam': 'unknown' } })
  const two = [finder(`.where('age', '>=', 21)`, '', 'one'), finder(`.where('age', '>=', 30)`, '', 'two')].join('\n')
  expect((await edit(finder(adults), two)).status).toBe(0)
})

it('reports unrelated queries as added and removed', async () => {
  const { report, unpaired, notes } = await edit(finder(adults), `export const scores = () => ${posts}`)
  expect([report.results, unpaired]).toEqual([[], ['added a.ts#scores', 'removed a.ts#find']])
  expect(notes).toContain('removed, so not compared: a.ts#find')
})

it('follows moved files, also when their functions share a name', async () => {
  const scores = source(`export function find() { return ${posts} }`)
  const folder = repository({ 'old/a.ts': source(finder(adults)), 'old/b.ts': scores })
  rmSync(join(folder, 'old'), { recursive: true })
  writeFiles(folder, { 'new/people.ts': source(finder(fewerAdults)), 'new/a.ts': scores })
  const { verdicts, unpaired } = await diff(folder)
  expect([verdicts, unpaired]).toEqual([{ 'new/people.ts#find': 'refuted' }, []])
})
