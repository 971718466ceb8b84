import type { Report } from '../../../commands/report.js'
import { printableJson } from '../text.js'

export function jsonReport({ results, unpaired, notes, error }: Report): string {
  return `${printableJson({ formatVersion: 1, results, unpaired, notes: notes?.length ? notes : undefined, error }, 2)}\n`
}
