// Compares whole functions, where the verdicts on their statements do not settle what the caller gets.
import { resolve } from 'node:path'
import type { Result } from '../../../core/pair/result.js'
import type { ProgramVerdict } from '../../../core/program/program.js'
import type { ExtractedFunction } from '../../../frontends/extractor.js'
import { digest } from '../../../runtime/cache.js'
import { type ConfiguredProject, shownPath } from '../../../runtime/project/project.js'
import { withNotes } from '../../../runtime/workers/verifier.js'
import { standingOf } from '../../report.js'
import { type Acceptances, howToAccept } from '../accept.js'
import { type DiffContext, passes } from '../compare/judge.js'
import { combine, type Combined, isSettledByStatements } from './combine.js'
import { type ChangedFunctions, functionAt, type FunctionPair } from './read.js'

export interface FunctionJudging {
  readonly project: ConfiguredProject
  readonly functions: ChangedFunctions
  readonly acceptances: Acceptances
  readonly context: () => Promise<DiffContext>
  /** Whether this run is to judge the function with this id. */
  readonly isMine: (id: string) => boolean
}

interface Judged extends Combined {
  readonly pair: FunctionPair
  /** The results of its statements, before any was replaced. */
  readonly own: readonly Result[]
  /** Absent if the function was not compared as a whole. */
  readonly verdict?: ProgramVerdict
}

function calleesOf({ before, after }: FunctionPair): string[] {
  return [...before.digests.callees, ...after.digests.callees]
}

function isQuiet({ statements, whole }: Combined): boolean {
  return statements.length === 0 && !whole
}

function isPassing({ statements, whole }: Combined): boolean {
  return [...statements, ...(whole ? [whole] : [])].every(
    (each) => passes(each) && !each.changedColumns?.removed.length,
  )
}

export class FunctionJudge {
  readonly notes: string[] = []
  private readonly covered = new Set<ExtractedFunction>()
  private readonly judged = new Map<string, Judged>()
  private readonly homes = new Map<Result, ExtractedFunction | undefined>()

  constructor(private readonly judging: FunctionJudging) {}

  /** Whether every statement of the function, in either version, was compared as a part of the whole. */
  covers(version: ExtractedFunction | undefined): boolean {
    return version !== undefined && this.covered.has(version)
  }

  /** The results of a database's statements, with those of whole functions in place of some, or beside them. */
  async results(statements: readonly Result[]): Promise<Result[]> {
    const { project, functions, isMine } = this.judging
    for (const result of statements)
      this.homes.set(
        result,
        functionAt(functions.after, { file: resolve(project.cwd, result.file ?? ''), line: result.line ?? 0 }),
      )
    const changed = functions.pairs.filter(
      ({ before, after }) =>
        (before.maySend || after.maySend) && before.digests.sending !== after.digests.sending && isMine(after.id),
    )
    const isEdited = ({ before, after }: FunctionPair): boolean =>
      before.digests.ownSending !== after.digests.ownSending && before.digests.own !== after.digests.own
    await this.judgeAll(changed.filter(isEdited))
    // A change is reported once, where it is made. A caller is judged only if that does not settle it.
    const isOpenForCallers = (id: string): boolean => {
      const callee = this.judged.get(id)
      if (callee) return isQuiet(callee) || (callee.pair.after.isPrivate && !isPassing(callee))
      // One that only builds a query has no caller's view of its own.
      return (
        functions.after.some((each) => each.id === id && !each.maySend) ||
        ![...this.homes.values()].some((home) => home?.id === id)
      )
    }
    const callers = changed.filter((pair) => !isEdited(pair) && calleesOf(pair).every(isOpenForCallers))
    await this.judgeAll(callers)
    for (const each of [...this.judged.values()].filter(({ pair }) => pair.after.isPrivate))
      this.settleByCallers(each, callers)

    const replaced = new Set([...this.judged.values()].flatMap(({ own }) => own))
    const own = [...this.judged.values()].flatMap((each) => [
      ...each.statements,
      ...(each.whole ? [this.resultOf(each, each.whole)] : []),
    ])
    return [...new Set([...statements.filter((result) => !replaced.has(result)), ...own])]
  }

  private async judgeAll(pairs: readonly FunctionPair[]): Promise<void> {
    for (const each of await Promise.all(pairs.map((pair) => this.judge(pair))))
      this.judged.set(each.pair.after.id, each)
  }

  private async judge(pair: FunctionPair): Promise<Judged> {
    const { functions } = this.judging
    // The statements of a helper that is new belong to the function that they were taken out of.
    const isNewHelper = (home: ExtractedFunction): boolean =>
      pair.after.digests.callees.includes(home.id) && !functions.pairs.some(({ after }) => after === home)
    const own = [...this.homes].flatMap(([result, home]) =>
      home && (home === pair.after || isNewHelper(home)) ? [result] : [],
    )
    const hasOwnStatement = own.length > 0 || pair.before.digests.ownSending !== pair.after.digests.ownSending
    if (hasOwnStatement && isSettledByStatements(pair, own)) return { pair, own, statements: own }
    const verdict = await this.compare(pair)
    if (passes(verdict) || verdict.verdict === 'refuted') {
      const gone = functions.before.filter(
        (old) => pair.before.digests.callees.includes(old.id) && !functions.pairs.some(({ before }) => before === old),
      )
      for (const each of [pair.before, pair.after, ...gone, ...functions.after.filter(isNewHelper)])
        this.covered.add(each)
    }
    // Most code calls some repository. Without any sign that it now sends something else, it is no cause for a warning.
    if (verdict.sawNoChange && own.length === 0 && !pair.before.digests.holdsQuery && !pair.after.digests.holdsQuery) {
      this.notes.push(`edited, and not compared as a whole: ${pair.after.id} (${verdict.reason})`)
      return { pair, own, verdict, statements: [] }
    }
    return { pair, own, verdict, ...combine(pair, own, verdict) }
  }

  private async compare(pair: FunctionPair): Promise<ProgramVerdict> {
    const { readers } = this.judging.functions
    const [{ program: before }, { program: after, builder }] = [
      await readers.before.program(pair.before),
      await readers.after.program(pair.after),
    ]
    if (!before || !after || !builder) {
      const reason = builder ? 'its code cannot be read' : "the config has a plugin that is not one of Kysely's own"
      return { verdict: 'unsupported', bound: 0, seconds: 0, reason }
    }
    const { verifier, options, schema, assumptions } = await this.judging.context()
    return verifier.verifyPrograms({ schema, assumptions, builder, before, after, compares: 'sent' }, options)
  }

  /** A private function may change together with its callers. What counts is then what they give. */
  private settleByCallers(own: Judged, unedited: readonly FunctionPair[]): void {
    const { id } = own.pair.after
    const callers = this.judging.functions.pairs.filter((pair) => calleesOf(pair).includes(id) && !pair.after.isPrivate)
    if (isPassing(own) || callers.length === 0) return
    const verdicts = callers.map(({ after }) => this.judged.get(after.id)?.verdict)
    const silenced = verdicts.every((verdict) => verdict && passes(verdict) && !verdict.changedColumns?.removed.length)
      ? [own.pair]
      : callers.filter((pair) => unedited.includes(pair))
    for (const { after } of silenced) {
      const each = this.judged.get(after.id)
      if (each)
        this.judged.set(after.id, { ...each, statements: each.pair === own.pair ? [] : each.own, whole: undefined })
    }
  }

  /** A comment that accepts all of the function's changed statements accepts the function. */
  private resultOf(
    { pair: { before, after }, own }: Judged,
    { sendsTheSame, isFinding, sawNoChange, callsUnfollowed, ...verdict }: ProgramVerdict,
  ): Result {
    const { project, acceptances } = this.judging
    const heading = {
      id: after.id,
      file: shownPath(project, after.file),
      line: own.find((each) => this.homes.get(each) === after)?.line ?? after.line,
    }
    const result = withNotes({ ...heading, ...verdict }, before.id === after.id ? [] : [`It was ${before.id}.`])
    const standing = standingOf(result, true)
    if (standing === 'passed') return result
    const open = own.filter((each) => each.acceptCode !== undefined)
    const functionCode = digest(`${after.enclosing}\n${after.digests.sending}`).slice(0, 8)
    const accepted =
      acceptances.reasonFor(functionCode) ??
      (open.length === 0 ? own.find((each) => each.accepted !== undefined)?.accepted : undefined)
    if (accepted !== undefined) return { ...result, accepted }
    const code = (open.length === 1 ? open[0]?.acceptCode : undefined) ?? functionCode
    return withNotes({ ...result, acceptCode: code }, standing === 'warning' ? [] : [howToAccept(code)])
  }
}
