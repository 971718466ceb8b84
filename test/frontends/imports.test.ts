import { describe, expect, it } from 'vitest'
import { extractorFor, MAIN, pairIn, problemIn, ROOT, same, showSide } from './support/project.js'

const use = same(`(db: Db) => db.selectFrom(table).selectAll()`)
const found = `export const table = 'found'`

describe('imports', () => {
  it.each<[string, Record<string, string>]>([
    [`import { table } from './a.js'`, { 'a.ts': found }],
    [
      `import { table } from './a'`,
      { 'a/index.ts': `export * from './no'; export * from './b'`, 'a/no.ts': 'broken(', 'a/b.ts': found },
    ],
    [`import table from './a'`, { 'a.ts': `export { table as default } from './b'`, 'b.ts': found }],
    [`import * as a from './a'; const { table } = a.b`, { 'a.ts': `export * as b from './b'`, 'b.ts': found }],
    [`namespace N { export const name = 'found' }; const table = N.name`, {}],
    [
      `import { table } from '@app/a'`,
      {
        'tsconfig.json': `{ "extends": "./config/base.json", /* comment */ }`,
        'config/base.json': `{ "compilerOptions": { "paths": { "@app/*": ["../lib/*"] } } }`,
        'lib/a.ts': found,
      },
    ],
    [
      `import { table } from 'src/a'`,
      { 'tsconfig.json': `{ "compilerOptions": { "baseUrl": "." } }`, 'src/a.ts': found },
    ],
    [
      `import { table } from '#lib/a'`,
      { 'package.json': `{ "imports": { "#lib/*": "./dist/*.js" } }`, 'src/a.ts': found },
    ],
    [
      `import { table } from '@org/db'`,
      {
        'package.json': `{ "workspaces": ["packages/*"] }`,
        'packages/db/package.json': `{ "name": "@org/db", "main": "dist/index.js" }`,
        'packages/db/src/index.ts': found,
      },
    ],
    [
      `import { table } from '@org/db/names'`,
      {
        'package.json': '{}',
        'pnpm-workspace.yaml': `packages:\n  - 'libs/**'\n`,
        'libs/core/db/package.json': `{ "name": "@org/db", "exports": { "./names": { "import": "./source/n.ts" } } }`,
        'libs/core/db/source/n.ts': found,
      },
    ],
  ])('follows %s', async (line, others) => {
    expect(showSide((await pairIn(`${line}; ${use}`, { others })).before)).toEqual(['select * from found'])
  })

  it("goes by the import, and not by the name, for Kysely's helpers", async () => {
    const side = same(`(db: Db) => db.selectNoFrom([own({ a: 1 }).as('x'), jsonBuildObject({ a: q\`1\` }).as('y')])`)
    const { before } = await pairIn(
      `import { own, q } from './a'; import { jsonBuildObject } from 'kysely/helpers/postgres'; ${side}`,
      {
        others: {
          'a.ts': `import { sql } from 'kysely'; const jsonBuildObject = () => sql\`mine()\`; export { jsonBuildObject as own, sql as q }`,
        },
      },
    )
    expect(showSide(before)).toEqual([`select mine() as x, json_build_object('a', 1) as y`])
  })

  it('follows the functions of lodash that pick columns', async () => {
    const side = same(
      `(db: Db, o: { a?: number; b: number; c: number }) => db.updateTable('t').set(_.omitBy(omit(o, ['c']), _.isUndefined))`,
    )
    const { before } = await pairIn(`import _ from 'lodash'; import omit from 'lodash/omit.js'; ${side}`)
    expect(showSide(before)).toEqual([
      'if not(isUndefined(o.a)): update t set a = {o.a}, b = {o.b}',
      'if isUndefined(o.a): update t set b = {o.b}',
    ])
  })

  it('reports a cycle, and a broken file where it is broken', async () => {
    const importing = `import { table } from './a'; ${use}`
    expect(await problemIn(importing, { others: { 'a.ts': `export { table } from './a'` } })).toMatch(
      /refers to itself/,
    )
    expect(await problemIn(importing, { others: { 'a.ts': `export const table = table` } })).toMatch(
      /in terms of itself/,
    )
    expect(await problemIn(importing, { others: { 'a.ts': `\nexport const table = (` } })).toMatch(
      /^invalid a\.ts:2: syntax error/,
    )
  })

  it('lists what it read and missed, every time, and leaves unused imports unread', async () => {
    const extractor = await extractorFor(`import { table } from './a'; import { unused } from './b'; ${use}`, {
      others: { 'a/index.ts': `export * from './c'`, 'a/c.ts': found, 'b.ts': '' },
    })
    for (const { read, missed } of [extractor.rules(MAIN), extractor.rules(MAIN), extractor.queries(MAIN)]) {
      expect([...read].sort()).toEqual([`${ROOT}/a/c.ts`, `${ROOT}/a/index.ts`, MAIN])
      expect(missed).toContain(`${ROOT}/a.ts`)
    }
  })
})
