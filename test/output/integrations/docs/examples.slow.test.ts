// Runs every code block of the manual. Each page goes top to bottom in a git repository of its own, which starts with
// the shop's schema.sql and db.ts and a config for them. Words after a fence's language, which readers do not see, steer it:
//
//   ts, js       type-checked. A config is also loaded, and rules are also checked. `run` executes it
//   sh           run, except for the commands that install, build or test this package, which only have to exist
//   sql          DDL must be readable, and a statement valid on schema.sql. `dialect=NAME` for other than postgres
//   json, yaml   parsed
//   text         free. With `output`, each line without a … must be in what the block before it printed
//   file=PATH    saves the block. What it replaces is committed first
//   exit=N       the status that the command, or the check of the rules, ends with
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { dirname, extname, join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { parse } from 'yaml'
import { loadConfig } from '../../../../src/runtime/config/load.js'
import { dialectOf } from '../../../../src/runtime/config/values.js'
import { readSchema } from '../../../../src/sql/schema/index.js'
import { loadParser, lowerStatement } from '../../../../src/sql/index.js'
import { writeFiles, repository } from '../../../setup/scratch.js'
import { installed, shell } from '../support.js'
import { type Block, blocksOf, pages } from './blocks.js'

const read = (folder: string, file: string) => readFileSync(join(folder, file), 'utf8')
const shop = {
  'schema.sql': read(repository, 'fixtures/shop/schema.sql'),
  'db.ts': read(repository, 'fixtures/shop/db.ts'),
}
const { scripts } = JSON.parse(read(repository, 'package.json')) as { scripts: object }

const usualImports = {
  defineConfig: "import { defineConfig } from 'verieql'",
  defineRule: "import { defineRule } from 'verieql'",
  verify: "import { verify } from 'verieql'",
  Kysely: "import type { Kysely } from 'kysely'",
  sql: "import { sql } from 'kysely'",
  Db: "import type { Db } from './db.js'",
  DB: "import type { Shop as DB } from './db.js'",
}

const isCode = ({ language }: Block) => language === 'ts' || language === 'js'

/** The imports that a block leaves out go at its end, so that its lines keep their numbers. */
function moduleOf({ code }: Block) {
  const missing = Object.entries(usualImports).filter(
    ([name]) =>
      new RegExp(`\\b${name}\\b`).test(code) &&
      !new RegExp(`import [^']*\\b${name}\\b|(?:type|interface|const) ${name}\\b`).test(code),
  )
  return code + missing.map(([, statement]) => `${statement}\n`).join('')
}

/** Returns what it printed. */
async function run(folder: string, script: string, { words }: Block) {
  const { status, output } = await shell(folder, script)
  expect(status, output).toBe(Number(words.exit ?? 0))
  return output
}

async function runCode(folder: string, block: Block) {
  const { code, words, language } = block
  const file = words.file ?? `example.${language}`
  if (words.file === undefined) writeFiles(folder, { [file]: moduleOf(block) })
  let output = ''
  if (words.run !== undefined) output = await run(folder, `tsx ${file}`, block)
  else if (/^export default [^]*\b(?:dialect|databases):/m.test(code)) await loadConfig(join(folder, file))
  else if (/\bdefineRule\(|@equivalentTo/.test(code)) {
    output = await run(folder, `verieql check --timeout 100 ${file}`, block)
    expect(output).toMatch(/^\d+ rules?: /m)
  }
  if (words.file === undefined) rmSync(join(folder, file))
  return output
}

async function runCommands(folder: string, block: Block) {
  const { code } = block
  if (/^(?:\w+=\S+ )*(?:npm (?:run|test|start|ci)\b|git clone|(?:bash )?\.ci\/|npx tsx )/m.test(code)) {
    for (const [, script = ''] of code.matchAll(/\bnpm run (?:-\S+ )*(\S+)/g)) expect(scripts).toHaveProperty([script])
    for (const [path] of code.matchAll(/(?<=^|\s)(?:\.ci|bench|scripts|test)\/[\w./-]+/g)) {
      expect(existsSync(join(repository, path)), path).toBe(true)
    }
    return ''
  }
  if (/\bverieql init\b/.test(code)) rmSync(join(folder, 'verieql.config.ts'))
  return run(folder, code.replace(/^npm .*/gm, ''), block)
}

async function readSql(folder: string, { code, words }: Block) {
  const dialect = dialectOf(words.dialect ?? 'postgres', 'dialect')
  const isDdl = /^(?:create|alter)\b/im.test(code)
  const schema = readSchema({ dialect, files: [{ file: 'sql', text: isDdl ? code : read(folder, 'schema.sql') }] })
  await loadParser()
  if (!isDdl) for (const statement of code.split(/;\s*$/m)) if (statement.trim()) lowerStatement(statement, schema)
}

/** A page cannot know the code that accepts a change, so it writes CODE for the one that was last printed. */
function withCode(text: string, printed: string) {
  return text.replace('verieql-accept CODE', /verieql-accept \w+/.exec(printed)?.[0] ?? '$&')
}

async function save(folder: string, file: string, text: string) {
  if (existsSync(join(folder, file))) await shell(folder, 'git add .; git commit -q --allow-empty --no-verify -m next')
  writeFiles(folder, { [file]: text })
}

/** Returns what the block printed, or else what the one before it did. */
async function follow(folder: string, block: Block, printed: string) {
  const { language, words, code } = block
  if (words.file !== undefined)
    await save(folder, words.file, withCode(isCode(block) ? moduleOf(block) : code, printed))
  if (isCode(block)) return runCode(folder, block)
  if (language === 'sh') return words.file ? run(folder, `sh -n ${words.file}`, block) : runCommands(folder, block)
  if (language === 'sql') await readSql(folder, block)
  else if (language === 'json') JSON.parse(code)
  else if (language === 'yaml') parse(code)
  else expect(language, 'a block names its language').toMatch(/^(?:text|mermaid)$/)
  if (words.output !== undefined) {
    const lines = withCode(code, printed).split('\n')
    for (const line of lines) if (!line.includes('…')) expect(printed).toContain(line.trim())
  }
  return printed
}

it.each(pages.filter((page) => blocksOf(page).length > 0))(
  'runs the examples of %s',
  { timeout: 600_000 },
  async (page) => {
    const folder = installed({
      ...shop,
      'verieql.config.ts': "export default { dialect: 'postgres', schema: 'schema.sql' }",
    })
    await shell(folder, 'git init -q -b main; git add .; git commit -qm first')
    let printed = ''
    for (const block of blocksOf(page)) {
      printed = await follow(folder, block, printed).catch((error: unknown) => {
        throw new Error(`${block.place}: ${String(error)}`, { cause: error })
      })
    }
  },
)

it('type-checks every example', { timeout: 600_000 }, () => {
  const folder = installed({})
  const places = new Map<string, string>()
  for (const page of pages) {
    writeFiles(join(folder, page), shop)
    for (const [index, block] of blocksOf(page).filter(isCode).entries()) {
      const { file = `example.${block.language}` } = block.words
      // A later block may save over the file, so each is also kept under a name of its own.
      const own = join(dirname(file), `block-${index}${extname(file)}`)
      writeFiles(join(folder, page), { [file]: moduleOf(block), [own]: moduleOf(block) })
      places.set(join(folder, page, own), block.place)
    }
  }
  const tsconfig = ts.readJsonConfigFile(join(repository, 'tsconfig.json'), (file) => ts.sys.readFile(file))
  const { options } = ts.parseJsonSourceFileConfigFileContent(tsconfig, ts.sys, repository)
  const program = ts.createProgram([...places.keys()], { ...options, allowJs: true, checkJs: true })
  const errors = [...places].flatMap(([file, place]) => {
    const source = program.getSourceFile(file)
    const diagnostics = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
    return diagnostics.map(({ messageText }) => `${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`)
  })
  expect(places.size).toBeGreaterThan(0)
  expect(errors).toEqual([])
})
