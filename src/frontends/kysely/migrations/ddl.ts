// Writes DDL texts in which each statement stands on the line of the code that it came from.
import type { SchemaSource } from '../../../core/pair/pair.js'
import { CONDITIONAL_MARK, TYPES_MARK, UNSEEN_MARK } from '../../../sql/schema/index.js'

export interface DdlOrigin {
  readonly file: string
  readonly line: number
}

export class DdlWriter {
  private readonly written: { file: string; text: string; line: number }[] = []
  /** Migrations share one connection, whereas each text is read with a fresh search path. */
  private searchPath = ''
  private open = false
  private mark = ''

  get files(): SchemaSource['files'] {
    return this.written.map(({ file, text }) => ({ file, text }))
  }

  /** Marks all that is written from here on as a guess from TypeScript types. */
  startTypes(): void {
    this.mark = TYPES_MARK
    this.searchPath = ''
    this.open = false
  }

  whole(file: string, text: string): void {
    this.written.push({ file, text, line: 1 })
    this.open = false
  }

  statement(origin: DdlOrigin, sql: string, conditional: boolean = false): void {
    if (conditional) this.append({ ...origin, line: origin.line - 1 }, `${CONDITIONAL_MARK}\n${sql};`)
    else this.append(origin, `${sql};`)
    if (/^(?:re)?set\s+(?:shared\s+)?search_path\b/i.test(sql)) this.searchPath = `${sql.replace(/\s+/g, ' ')}; `
  }

  /** A statement with holes in it, or the reason why nothing is known of one. */
  unseen(origin: DdlOrigin, text: string): void {
    this.append(origin, `${UNSEEN_MARK} ${text.replace(/\s+/g, ' ')}\n`)
  }

  private append({ file, line }: DdlOrigin, text: string): void {
    let current = this.written.at(-1)
    if (!current || !this.open || current.file !== file || current.line > line) {
      current = { file, text: this.mark + this.searchPath, line: 1 }
      this.written.push(current)
      this.open = true
    }
    const added = '\n'.repeat(Math.max(0, line - current.line)) + text
    current.text += added
    current.line += added.split('\n').length - 1
  }
}
