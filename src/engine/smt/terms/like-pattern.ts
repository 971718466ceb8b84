/** `%` is any run of characters and `_` any one. */
export type PatternPiece = { readonly literal: string } | '%' | '_'

/** `undefined` when the pattern ends in its escape character, where engines disagree. */
export function parsePattern(pattern: string, escape: string): PatternPiece[] | undefined {
  const pieces: PatternPiece[] = []
  let escaped = false
  for (const character of pattern) {
    const last = pieces.at(-1)
    if (!escaped && character === escape) {
      escaped = true
      continue
    }
    if (escaped || (character !== '%' && character !== '_')) {
      if (typeof last === 'object') pieces[pieces.length - 1] = { literal: last.literal + character }
      else pieces.push({ literal: character })
    } else if (character === '_' || last !== '%') {
      pieces.push(character)
    }
    escaped = false
  }
  return escaped ? undefined : pieces
}

/** Tracks every offset that the pieces so far can reach, so no pattern takes exponential time. */
export function matchesPattern(text: string, pieces: readonly PatternPiece[]): boolean {
  const widthAt = (offset: number): number => ((text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1)
  let offsets = [0]
  for (const piece of pieces) {
    const [first] = offsets
    if (first === undefined) return false
    if (piece === '%') {
      offsets = []
      for (let offset = first; offset <= text.length; offset += widthAt(offset)) offsets.push(offset)
    } else if (piece === '_') {
      offsets = offsets.filter((offset) => offset < text.length).map((offset) => offset + widthAt(offset))
    } else {
      offsets = offsets
        .filter((offset) => text.startsWith(piece.literal, offset))
        .map((offset) => offset + piece.literal.length)
    }
  }
  return offsets.includes(text.length)
}
