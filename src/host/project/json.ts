// A JSON file, as the module that importing it gives.

/** The JSON stays on its own lines, so that places in the module are places in the file. */
export function moduleOfJson(text: string): string {
  let data: unknown
  try {
    data = JSON.parse(text)
  } catch {
    // The parser of modules reports where the text is wrong, if it cannot read it either.
  }
  const keys = typeof data === 'object' && data !== null && !Array.isArray(data) ? Object.keys(data) : []
  const named = keys
    .filter((key) => /^[a-z_$][\w$]*$/i.test(key) && key !== 'default')
    .map((key) => `const json_${key} = json.${key}; export { json_${key} as ${key} };`)
  return `const json = ${text}\n;export default json; ${named.join(' ')}`
}
