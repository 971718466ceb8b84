import type { Report } from '../../commands/report.js'
import { withSchemaNotesFolded } from './schema-notes.js'
import type { Style } from './style.js'

type Reporter = (report: Report, style: Style) => string

/** A run loads only the reporters that it uses. */
const reporters = {
  terminal: async () => (await import('./formats/terminal.js')).terminalReport,
  json: async () => (await import('./formats/json.js')).jsonReport,
  github: async () => (await import('./formats/github.js')).githubReport,
  sarif: async () => (await import('./formats/sarif.js')).sarifReport,
  junit: async () => (await import('./formats/junit.js')).junitReport,
  markdown: async () => (await import('./formats/markdown.js')).markdownReport,
} satisfies Record<string, () => Promise<Reporter>>

export type Format = keyof typeof reporters

export const formats = Object.keys(reporters) as Format[]

export async function formatReport(report: Report, format: Format, style: Style): Promise<string> {
  const reporter: Reporter = await reporters[format]()
  // Scripts get every note.
  return reporter(format === 'json' ? report : withSchemaNotesFolded(report), {
    ...style,
    readSource: report.readSource,
  })
}
