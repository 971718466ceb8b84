// What `verieql scan` found.

export interface ScannedQuery {
  readonly id: string
  readonly file: string
  readonly line: number
  readonly kind: string
  /** `ok` means that it reached the algebra, and so could be verified. */
  readonly status: 'ok' | 'unsupported' | 'invalid'
  readonly sql?: string
  readonly reason?: string
}

export interface ScanReport {
  readonly queries: readonly ScannedQuery[]
  /** Files and schemas that could not be read at all. */
  readonly errors: readonly string[]
  readonly notes: readonly string[]
}
