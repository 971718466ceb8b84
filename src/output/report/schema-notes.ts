// A long history of migrations can give dozens of notes on the schema, the same in every run.
import type { Report } from '../../commands/report.js'

/** The notes, with those on the schema as one line. */
export function foldSchemaNotes(notes: readonly string[], schemaNotes: readonly string[] = []): readonly string[] {
  if (schemaNotes.length < 2) return notes
  const summary = `there are ${schemaNotes.length} notes on how the schema was read; --verbose lists them`
  return [...notes.filter((note) => !schemaNotes.includes(note)), summary]
}

export function withSchemaNotesFolded(report: Report): Report {
  const { schemaNotes = [] } = report
  if (schemaNotes.length < 2) return report
  const results = report.results.map((result) => {
    const isNoted = result.notes?.some((note) => schemaNotes.includes(note))
    return isNoted ? { ...result, notes: result.notes?.filter((note) => !schemaNotes.includes(note)) } : result
  })
  return { ...report, results, notes: foldSchemaNotes(report.notes ?? [], schemaNotes) }
}
