// Projects of any size, whose rules all pass and all differ.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const rulesPerFile = 20

export interface Size {
  readonly rules: number
  readonly tables: number
  /** Source files with no query in them. */
  readonly otherFiles: number
}

function table(index: number): string {
  return `CREATE TABLE t${index} (
  id integer PRIMARY KEY,
  parent_id integer NOT NULL REFERENCES t${Math.floor(index / 2)} (id),
  name text NOT NULL UNIQUE,
  score integer CHECK (score >= 0),
${Array.from({ length: 10 }, (_, column) => `  detail_${column} varchar(255),`).join('\n')}
  created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX ON t${index} (parent_id, created_at);
`
}

const rewrites = [
  [
    `db.selectFrom('t2').select('name').where('score', '>', LIMIT).where('id', 'in', db.selectFrom('t4').select('parent_id'))`,
    `db.selectFrom('t2').select('name').where('score', '>', LIMIT).where((eb) =>
      eb.exists(eb.selectFrom('t4').select('t4.id').whereRef('t4.parent_id', '=', 't2.id')))`,
  ],
  [
    `db.selectFrom('t3').innerJoin('t1', 't1.id', 't3.parent_id').select('t3.name').where('t3.score', '<', LIMIT)`,
    `db.selectFrom('t3').select('name').where('score', '<', LIMIT)`,
  ],
  [
    `db.selectFrom('t5').select((eb) => ['score', eb.fn.countAll().as('n')]).groupBy('score').having('score', '>', LIMIT)`,
    `db.selectFrom('t5').select((eb) => ['score', eb.fn.countAll().as('n')]).where('score', '>=', LIMIT + 1).groupBy('score')`,
  ],
] as const

function rule(index: number, limit: number): string {
  const [before, after] = rewrites[index % rewrites.length] ?? rewrites[0]
  return `defineRule({
  name: 'rule-${index}',
  before: (db: Kysely<any>) => ${before},
  after: (db) => ${after},
})`.replaceAll('LIMIT', String(limit))
}

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text)
}

/** Each `revision` gives the file's first rule another constant. */
export function writeRuleFile(folder: string, first: number, total: number, revision = 0): void {
  const rules = Array.from({ length: Math.min(rulesPerFile, total - first) }, (_, offset) =>
    rule(first + offset, first + offset + (offset === 0 ? revision * total : 0)),
  )
  const imports = `import type { Kysely } from 'kysely'\nimport { defineRule } from 'verieql'`
  write(join(folder, 'src', `rules-${first}.ts`), [imports, ...rules].join('\n\n'))
}

export function generateProject(folder: string, { rules, tables, otherFiles }: Size): void {
  write(
    join(folder, 'verieql.config.ts'),
    `import { defineConfig } from 'verieql'
export default defineConfig({ dialect: 'postgres', schema: 'schema.sql', include: ['src/**/*.ts'] })`,
  )
  write(join(folder, 'schema.sql'), Array.from({ length: tables }, (_, index) => table(index)).join('\n'))
  for (let first = 0; first < rules; first += rulesPerFile) writeRuleFile(folder, first, rules)
  for (let index = 0; index < otherFiles; index++) {
    const functions = Array.from(
      { length: 40 },
      (_, n) => `export const f${n} = (x: number): number => x * ${index} + ${n}`,
    )
    write(join(folder, 'src', `module-${index % 50}`, `file-${index}.ts`), functions.join('\n'))
  }
}
