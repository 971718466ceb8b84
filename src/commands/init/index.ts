// `verieql init`: works out a config from what a repository holds, and writes it with a first rule for each database.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileProblem } from '../../core/read-text.js'
import { findDatabases } from './databases.js'
import { type PlannedDatabase, planLayout } from './layout.js'
import { sampleOf, type QuerySample } from './outlook.js'
import { fromScope, surveyOf } from './survey.js'
import { configText, ruleText } from './templates.js'

export type { PlannedDatabase }

export interface Setup {
  readonly databases: readonly PlannedDatabase[]
  /** The files that were created, relative to the root. */
  readonly written: readonly string[]
  /** What the user has to look at. */
  readonly notes: readonly string[]
  /** The files to scan for an estimate of how many queries translate. */
  readonly sample: QuerySample
  /** The environment variable from which the code takes its database's URL. */
  readonly urlVariable?: string
}

function create(root: string, file: string, text: string): void {
  try {
    mkdirSync(dirname(join(root, file)), { recursive: true })
    writeFileSync(join(root, file), text, { flag: 'wx' })
  } catch (error) {
    throw fileProblem(error, file)
  }
}

function notesOn({ name, parts, fault, dialect, dialectIsGuess, plugins }: PlannedDatabase): string[] {
  return [
    ...(parts.length > 0 ? [] : ['no migrations, SQL DDL or Database interface were found; name yours under schema']),
    ...(fault === undefined ? [] : [`the schema could not be read: ${fault}`]),
    ...(dialectIsGuess ? [`the dialect could not be told; change it if it is not ${dialect}`] : []),
    ...plugins.missing.map((plugin) => `add ${plugin} under plugins if it changes queries`),
  ].map((note) => (name ? `${name}: ${note}` : note))
}

/**
 * Writes a config and first rules in `root`, which has no config yet. Runs none of its code. Throws a Problem if a
 * write fails.
 */
export async function setUp(root: string): Promise<Setup> {
  const survey = surveyOf(root)
  const { databases: found, notes } = await findDatabases(survey)
  const databases = planLayout(survey, found)
  const files = new Map([
    ['verieql.config.ts', configText(databases)],
    ...databases.map((database) => [database.ruleFile, ruleText(database)] as const),
  ])
  for (const [file, text] of files) create(root, file, text)
  const users = databases.flatMap((database) => database.users)
  const setups = survey.code.filter(({ text }) => /dialect/i.test(text))
  return {
    databases,
    written: [...files.keys()],
    notes: [...databases.flatMap(notesOn), ...notes],
    sample: sampleOf(users.map((file) => ({ ...file, path: fromScope(survey, file.path) }))),
    urlVariable: setups
      .map(({ text }) => /\benv\W{1,3}(\w*(?:DATABASE|DB|POSTGRES|PG)\w*_UR[LI])\b/.exec(text)?.[1])
      .find(Boolean),
  }
}
