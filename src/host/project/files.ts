/** Where source files come from: the disk, or a commit. */
export interface Files {
  /** The decoded text, or undefined if there is no such file. */
  read(path: string): string | undefined
  /** The names of the folders in a folder, or none. It is asked only to find workspace packages. */
  folders(path: string): readonly string[]
}

/** What a result rests on. It holds for as long as the files in `read` are unchanged, and none in `missed` exists. */
export interface Dependencies {
  readonly read: readonly string[]
  readonly missed: readonly string[]
}

/** A piece of code, by its offsets in its file. */
export interface CodePlace {
  readonly file: string
  readonly start: number
  readonly end: number
}
