// The DDL inside DO blocks and procedures. Their control flow is followed only as far as to say whether it surely ran.
import type { Token } from '../../syntax/tokens.js'
import type { TokenCursor } from './cursor.js'
import { HOLE } from '../state/doubt.js'
import { decideGuard } from './guards.js'
import type { DdlSession } from '../state/session.js'

/** Whether a piece of code runs. Undefined if it may or may not. */
type RunsOrUnknown = boolean | undefined

interface ProceduralBlock {
  readonly kind: 'begin' | 'if' | 'other'
  runs: RunsOrUnknown
  /** For IF: whether an earlier branch ran. */
  taken?: RunsOrUnknown
  /** It has an EXCEPTION clause. */
  readonly catches?: boolean
}

export interface BodyStatement {
  readonly cursor: TokenCursor
  readonly sure: boolean
  /** It is in a block that catches errors. */
  readonly mayFail: boolean
}

const MAX_DEPTH = 100

/** Yields each statement that may run. A condition is decided only when the statements before it have been applied. */
export function* bodyStatements(session: DdlSession, cursor: TokenCursor): Generator<BodyStatement> {
  const blocks: ProceduralBlock[] = []
  let mayHaveLeft = false
  while (!cursor.done) {
    if (blocks.length > MAX_DEPTH) throw cursor.fail(`blocks may be nested ${MAX_DEPTH} deep at most`)
    if (cursor.accept(';') || readControl(session, cursor, blocks)) continue
    const statement = cursor.over(cursor.until(';'))
    if (blocks.some((block) => block.runs === false)) continue
    const sure = !mayHaveLeft && blocks.every((block) => block.runs)
    if (['return', 'exit', 'leave', 'continue', 'rollback'].includes(statement.key)) {
      if (sure && statement.at('return')) return
      mayHaveLeft = true
    }
    yield { cursor: statement, sure, mayFail: blocks.some((block) => block.catches) }
  }
}

function readControl(session: DdlSession, cursor: TokenCursor, blocks: ProceduralBlock[]): boolean {
  const top = blocks.at(-1)
  const labelled = cursor.accept('<<') || cursor.peek(1)?.key === ':'
  if (labelled) cursor.position += 2
  else if (cursor.accept('begin')) blocks.push(openBlock(cursor))
  else if (cursor.accept('end')) {
    blocks.pop()
    cursor.until(';')
  } else if (cursor.accept('if')) {
    const runs = decideGuard(session, header(cursor, 'then'))
    blocks.push({ kind: 'if', runs, taken: runs })
  } else if (top?.kind === 'if' && ['elsif', 'elseif', 'else'].includes(cursor.key)) {
    const holds = cursor.next().key === 'else' || decideGuard(session, header(cursor, 'then'))
    top.runs = top.taken === true || holds === false ? false : top.taken === false ? holds : undefined
    top.taken = top.taken === true || holds === true ? true : top.taken === false ? holds : undefined
  } else if (top && cursor.accept('exception')) top.runs = undefined
  else if (cursor.accept('when')) header(cursor, 'then')
  else if (cursor.accept('case')) {
    cursor.until('when')
    blocks.push({ kind: 'other', runs: undefined })
  } else if (['for', 'foreach', 'while', 'loop', 'repeat'].includes(cursor.key)) {
    if (!cursor.accept('repeat')) header(cursor, 'loop', 'do')
    blocks.push({ kind: 'other', runs: undefined })
  } else if (cursor.accept('until')) cursor.until('end')
  else return cursor.acceptAny('declare', 'else', 'atomic') !== undefined
  return true
}

function header(cursor: TokenCursor, ...ends: string[]): TokenCursor {
  const tokens = cursor.until(...ends)
  cursor.acceptAny(...ends)
  return cursor.over(tokens)
}

/**
 * An error that is caught undoes the whole block. So its statement surely took effect only if it is the only one, and
 * the error can only say that its work was done before.
 */
function openBlock(cursor: TokenCursor): ProceduralBlock {
  const rest = cursor.tokens.slice(cursor.position)
  const handler = rest.findIndex((token, index) => token.key === 'exception' && rest[index + 1]?.key === 'when')
  if (handler < 0) return { kind: 'begin', runs: true }
  const single = rest.slice(0, handler).filter((token) => token.key === ';').length === 1
  const end = rest.findIndex((token, index) => index > handler && token.key === 'end')
  const caught = rest
    .slice(handler, end)
    .filter((_, index, clause) => ['when', 'or'].includes(clause[index - 1]?.key ?? ''))
  const duplicates = caught.every((token) => token.key.startsWith('duplicate_'))
  return { kind: 'begin', runs: single && duplicates ? true : undefined, catches: true }
}

/** The text of a string expression, with `HOLE` for the parts that are not literals. */
export function templateOf(cursor: TokenCursor): string {
  if (cursor.at('format', '(')) {
    cursor.next()
    const pattern = cursor.group().peek()
    const text = pattern?.kind === 'string' ? pattern.value.replace(/%(?:\d+\$)?[IsL]/g, HOLE) : HOLE
    return cursor.done ? text : text + HOLE
  }
  const operands: (readonly Token[])[] = []
  if (cursor.at('concat', '(')) {
    cursor.next()
    operands.push(
      ...cursor
        .group()
        .items()
        .map((item) => item.tokens),
    )
  } else {
    do operands.push(cursor.until('||'))
    while (cursor.accept('||'))
  }
  const isLiteral = (tokens: readonly Token[]): boolean => tokens.every((token) => token.kind === 'string')
  return operands.map((tokens) => (isLiteral(tokens) ? tokens.map((token) => token.value).join('') : HOLE)).join('')
}
