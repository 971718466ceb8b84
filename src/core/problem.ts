export interface Place {
  readonly file: string
  readonly line?: number
  readonly column?: number
}

/** A fault in the user's input or a limit of the tool. It is shown as a message, never with a stack trace. */
export class Problem extends Error {
  constructor(
    readonly verdict: 'invalid' | 'unsupported',
    message: string,
    readonly place?: Place,
  ) {
    super(message)
  }

  /** The message, led by `file:line` where that is known. */
  describe(): string {
    if (!this.place) return this.message
    const { file, line } = this.place
    return `${file}${line === undefined ? '' : `:${line}`}: ${this.message}`
  }
}

/** A formula has outgrown a limit. A smaller database may still be within it. */
export class TooLarge extends Problem {
  constructor(message: string) {
    super('unsupported', message)
  }
}

/** The database, or the tool's own reader, rejects the input. */
export function invalid(message: string, place?: Place): Problem {
  return new Problem('invalid', message, place)
}

/** The input is valid, but outside what is modelled. */
export function unsupported(message: string, place?: Place): Problem {
  return new Problem('unsupported', message, place)
}
