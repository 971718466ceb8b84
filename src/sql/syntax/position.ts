import { Problem } from '../../core/problem.js'

const EXCERPT_LENGTH = 40

/** A problem whose message already says where in the SQL it is. */
export class PlacedProblem extends Problem {
  offset = 0
}

/** Adds the position of `offset` in the SQL to the problem's message, unless the message already has a position. */
export function placed(problem: Problem, sql: string, offset: number): Problem {
  if (problem instanceof PlacedProblem) return problem
  const lines = sql.slice(0, offset).split('\n')
  const column = (lines.at(-1)?.length ?? 0) + 1
  const excerpt = sql.slice(offset, offset + EXCERPT_LENGTH).replace(/[\s\p{Cc}]+/gu, ' ')
  const where = lines.length > 1 ? `line ${lines.length}, column ${column}` : `column ${column}`
  const text = excerpt.trim() === '' ? 'at the end of the SQL' : `at ${where} of the SQL: ${excerpt.trim()}`
  return Object.assign(new PlacedProblem(problem.verdict, `${problem.message} (${text})`, problem.place), { offset })
}

/** Runs `work`, and places any problem that it throws at `offset`. */
export function within<T>(sql: string, offset: number, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof Problem ? placed(error, sql, offset) : error
  }
}
