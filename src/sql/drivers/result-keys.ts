import type { CamelCaseKeys } from '../../core/pair/pair.js'

/**
 * The key under which the caller finds a column, or a member of its JSON.
 * @example resultKey('box_size', { upperCase: false, nested: 'parsed' }) // 'boxSize'
 */
export function resultKey(name: string, keys: CamelCaseKeys | undefined): string {
  if (!keys) return name
  const text = keys.upperCase && name.slice(1) === name.slice(1).toUpperCase() ? name.toLowerCase() : name
  // The first character stays even if it is an underscore.
  const rest = text.replace(/_+(.?)/gs, (_, next: string) => next.toUpperCase())
  return text.startsWith('_') ? `_${rest}` : rest
}
