// The fenced code blocks of the manual.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../../../setup/scratch.js'

export interface Block {
  /** `docs/cli.md:12`. */
  readonly place: string
  readonly language: string
  /** What follows the language: `file=a.ts` and `run` give `{ file: 'a.ts', run: '' }`. */
  readonly words: Readonly<Record<string, string | undefined>>
  readonly code: string
}

export const pages = [
  ...readdirSync(repository).filter((name) => name.endsWith('.md')),
  ...readdirSync(join(repository, 'docs')).flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : [])),
]

export function blocksOf(page: string): Block[] {
  const text = readFileSync(join(repository, page), 'utf8')
  return Array.from(text.matchAll(/^( *)(`{3,})(.*)\n([^]*?)^\1\2$/gm), (match) => {
    const [, indent = '', , info = '', code = ''] = match
    const [language = '', ...words] = info.trim().split(/\s+/)
    return {
      place: `${page}:${text.slice(0, match.index).split('\n').length}`,
      language,
      words: Object.fromEntries(words.map((word) => [word.replace(/=.*/, ''), word.replace(/^[^=]*=?/, '')])),
      code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
    }
  })
}

/** The text that docs/pipelines.md gives for this file. */
export function documented(file: string) {
  const block = blocksOf('docs/pipelines.md').find(({ words }) => words.file === file)
  if (!block) throw new Error(`docs/pipelines.md no longer shows ${file}`)
  return block.code
}
