// Escapes and formats text for reports, so that a user's text cannot control a terminal.

const named: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }
/** Controls, lone surrogates, line separators, the characters that reorder text, and those that XML forbids. */
const unprintable = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu

function escaped(char: string): string {
  return named[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`
}

/** The text as one line, with line breaks, control characters and workflow commands escaped. */
export function printable(text: string): string {
  return withoutWorkflowCommands(text.replace(unprintable, escaped))
}

export function printableLines(text: string): string[] {
  return text.split(/\r?\n/).map((line) => printable(line.replaceAll('\t', '  ')))
}

/** GitHub Actions obeys a line of a log that starts with `::name::`, or that holds `##[`. */
const workflowCommand = /(?<=^[^\S\n]*):(?=:.*::)|(?<=#)#(?=\[)/gm

/** Escapes one character of each such command, in a way that leaves JSON's meaning as it is. */
function withoutWorkflowCommands(text: string): string {
  return text.replace(workflowCommand, escaped)
}

/** JSON in which the characters that `JSON.stringify` leaves raw cannot drive a terminal either. */
export function printableJson(value: unknown, indent?: number): string {
  const json = JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item), indent)
  return withoutWorkflowCommands(json.replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escaped))
}

export function shorten(text: string, length: number): string {
  const characters = Array.from(text)
  return characters.length <= length ? text : `${characters.slice(0, length - 1).join('')}…`
}

export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${amount} ${amount === 1 ? singular : plural}`
}

export function indent(lines: readonly string[], spaces: number): string[] {
  return lines.map((line) => line && ' '.repeat(spaces) + line)
}

/** `file:line`, which editors and terminals turn into a link. */
export function placeText({ file, line }: { readonly file?: string; readonly line?: number }): string {
  return file === undefined ? '' : printable(line === undefined ? file : `${file}:${line}`)
}
