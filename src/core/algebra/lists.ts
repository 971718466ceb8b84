/** Reads an element that must exist, where a gap would be a bug in the tool. */
export function at<T>(items: ArrayLike<T>, index: number): T {
  const item = items[index]
  if (item === undefined) throw new RangeError(`no element ${index} among ${items.length}`)
  return item
}

/** The integers from 0 up to, and without, `length`. */
export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index)
}

/** Pairs two lists of one length. */
export function zip<A, B>(left: readonly A[], right: readonly B[]): [A, B][] {
  return left.map((item, index) => [item, at(right, index)])
}
