// The package's main entry, from programs that have it installed.
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { project, schema, startNode } from './verieql.js'
import { repository } from '../../setup/scratch.js'

async function run(name: string, program: string) {
  const folder = project({ [name]: program })
  symlinkSync(repository, join(folder, 'node_modules/verieql'))
  symlinkSync(join(repository, 'node_modules/kysely'), join(folder, 'node_modules/kysely'))
  return startNode(folder, [name]).ended
}

it('verifies SQL from CommonJS, and lets the process end', async () => {
  const program = `const { verify } = require('verieql')
    const pair = { dialect: 'sqlite', schema: ${JSON.stringify(schema)}, before: 'select count(*) from users' }
    Promise.all([verify({ ...pair, after: 'select count(age) from users' }), verify({ ...pair, after: 5 })])
      .then((results) => console.log(results.map((result) => result.verdict).join()))`
  expect(await run('main.cjs', program)).toEqual({ status: 0, stdout: 'refuted,invalid\n', stderr: '' })
})

it("verifies live builders against the config's schema from ESM, by column name", async () => {
  const program = `import { verify } from 'verieql'
    import { Kysely, SqliteDialect } from 'kysely'
    const users = new Kysely({ dialect: new SqliteDialect({}) }).selectFrom('users')
    const before = users.select(['id', 'age']).where('age', 'in', [1, 2])
    for (const limit of [2, 3]) {
      const after = users.select(['age', 'id']).where('age', '>', 0).where('age', '<=', limit)
      console.log((await verify({ before, after }, { prove: false })).verdict)
    }`
  expect(await run('main.mjs', program)).toEqual({ status: 0, stdout: 'checked\nrefuted\n', stderr: '' })
})
