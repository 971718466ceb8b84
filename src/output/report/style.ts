import picocolors from 'picocolors'

export type Colors = ReturnType<typeof picocolors.createColors>

export interface Style {
  readonly colors: Colors
  /** Columns of the screen. */
  readonly width: number
  /** Where code frames get their text. By default, the disk. */
  readonly readSource?: (file: string) => string
}

export const plainStyle: Style = { colors: picocolors.createColors(false), width: 100 }

/** Colour on a terminal only, unless NO_COLOR or FORCE_COLOR says otherwise. */
export function styleFor(stream: { readonly isTTY?: boolean; readonly columns?: number }): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  const wanted = FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : stream.isTTY === true && TERM !== 'dumb'
  return { colors: picocolors.createColors(wanted && !NO_COLOR), width: stream.columns || plainStyle.width }
}
