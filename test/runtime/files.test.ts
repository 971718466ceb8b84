import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { includedFiles } from '../../src/runtime/project/code.js'
import { openProject, shownPath } from '../../src/runtime/project/project.js'
import { schemaPaths } from '../../src/runtime/project/schema-files.js'
import { scratch } from '../setup/scratch.js'

function folderWith(config: object, names: string[]) {
  const text = `export default ${JSON.stringify({ dialect: 'sqlite', schema: [], ...config })}`
  return join(
    scratch({ 'app/verieql.config.ts': text, ...Object.fromEntries(names.map((name) => [`app/${name}`, ''])) }),
    'app',
  )
}

async function listed(list: typeof includedFiles, cwd: string) {
  const project = await openProject({ cwd, cache: false })
  return project.databases.flatMap((database) => list(project, database)).map((path) => shownPath(project, path))
}

it('includes all TypeScript by default, but not packages, declarations or the config', async () => {
  const folder = folderWith({}, ['a.ts', 'b/c.tsx', 'd.d.ts', 'e.js', 'node_modules/f/g.ts', '.git/h.ts'])
  expect(await listed(includedFiles, folder)).toEqual(['a.ts', 'b/c.tsx'])
})

it('takes folders, literal paths and negations, also above the config', async () => {
  const folder = folderWith(
    { include: ['./src', '[id]/(x).ts', '../lib/**/*.ts', '!**/*.test.ts'], exclude: 'src/old' },
    [
      ...['src/a.ts', 'src/a.test.ts', 'src/old/b.ts', '[id]/(x).ts'],
      ...['../lib/c.ts', '../lib/c.test.ts', '../lib/node_modules/d.ts'],
    ],
  )
  expect(await listed(includedFiles, folder)).toEqual(['[id]/(x).ts', 'src/a.ts', '../lib/c.ts'])
})

it('follows links to files and folders, but not round a loop', async () => {
  const folder = folderWith({}, ['src/a.ts', '../shared/b.ts', '../c.ts'])
  symlinkSync('..', join(folder, 'src/loop'))
  symlinkSync('../shared', join(folder, 'linked'))
  symlinkSync('../c.ts', join(folder, 'c.ts'))
  expect(await listed(includedFiles, folder)).toEqual(['c.ts', 'linked/b.ts', 'src/a.ts'])
})

it('orders SQL migrations by version, after the patterns before them, and leaves out the down steps', async () => {
  const steps = ['m/V1__a.sql', 'm/V1_1__b.sql', 'm/V2__c.sql', 'm/V10__d.up.sql']
  const folder = folderWith({ schema: ['z.sql', 'm'] }, [
    ...steps,
    'z.sql',
    'm/V10__d.down.sql',
    'm/U2__c.sql',
    'm/README.md',
  ])
  expect(await listed(schemaPaths, folder)).toEqual(['z.sql', ...steps])
})

it('keeps a migration whose name only ends in "down"', async () => {
  const steps = ['m/1_init.sql', 'm/2_scale_down.sql']
  expect(await listed(schemaPaths, folderWith({ schema: 'm' }, steps))).toEqual(steps)
})

it("orders Kysely migrations as Kysely's migrator does", async () => {
  const folder = folderWith({ schema: 'm/*.ts' }, ['m/2.ts', 'm/10.ts'])
  expect(await listed(schemaPaths, folder)).toEqual(['m/10.ts', 'm/2.ts'])
})

it('refuses a schema pattern that matches nothing', async () => {
  const folder = folderWith({ schema: ['a.sql', 'absent/*.sql'] }, ['a.sql'])
  await expect(listed(schemaPaths, folder)).rejects.toThrow('the schema "absent/*.sql" matches no file')
})
