// Decides which input of the earlier version is which input of the later one, when the function's signature changed.
import type { QuerySql } from '../../../frontends/extractor.js'
import { alignQueries, relabel } from '../../../frontends/labels.js'
import type { Assumption, HostValue, Input, Side } from '../../../core/pair/pair.js'

/** What became of the fields that types declare. */
export interface FieldChanges {
  isGone(name: string): boolean
  isFresh(name: string): boolean
  isRenamed(old: string, now: string): boolean
}

/** The two versions of a query over shared inputs, for one choice of which old input is which new one. */
export interface InputAlignment {
  readonly inputs: readonly Input[]
  readonly before: Side
  readonly after: Side
  readonly assumptions: readonly Assumption[]
  readonly notes: readonly string[]
  /** Why a counterexample could be one that no caller can bring about. */
  readonly doubt?: string
}

/** From `arguments[i]` of the earlier version to `arguments[j]` of the later. */
type Positions = ReadonlyMap<string, string>

const rootPattern = /arguments\d*\[-?\d+\]/g
const referencePattern = /^(?:arguments\d*\[-?\d+\]|this)(?:\.[\p{L}\d_$#]+)*$/u

const rootOf = (name: string): string => name.split('.', 1).join()
const fieldsOf = (name: string): string[] => name.split('.').slice(1)

/**
 * Matches parameters by name. If as many old as new ones are left, they were renamed in order; if not, position
 * decides.
 */
function positionsByName(before: QuerySql, after: QuerySql): Positions {
  const positions = new Map<string, string>()
  const free = new Map(Object.entries(after.parameters))
  const take = (old: string, now: string | undefined): void => {
    if (now !== undefined && free.delete(now)) positions.set(old, now)
  }
  for (const [old, name] of Object.entries(before.parameters)) {
    if (name !== '') take(old, [...free].find(([, own]) => own === name)?.[0])
  }
  const rest = Object.keys(before.parameters).filter((old) => !positions.has(old))
  const renamed = rest.length === free.size ? [...free.keys()] : rest
  rest.forEach((old, index) => take(old, renamed[index]))
  return positions
}

function areCompatible(old: Input, now: Input): boolean {
  return old.type === 'unknown' || now.type === 'unknown' || (old.type === now.type && old.array === now.array)
}

/** `userId`, `options.userId` and `user.id` all share a spelling. */
function spellingsOf(label: string): string[] {
  const words = label.toLowerCase().replace(/[_#]/g, '').split('.')
  return [words.slice(-1).join(''), words.slice(-2).join('')]
}

class InputAligner {
  /** For each input of the earlier version, the name that it has, or would have, in the later. */
  readonly #names = new Map<string, string>()
  readonly #notes: string[] = []

  constructor(
    private readonly before: QuerySql,
    private readonly after: QuerySql,
    private readonly positions: Positions,
    private readonly fields: FieldChanges,
  ) {
    for (const old of before.inputs) {
      const name = old.name.replace(rootPattern, (root) => positions.get(root) ?? `former ${root}`)
      const twin = after.inputs.find((now) => now.name === name)
      this.#names.set(old.name, twin && !areCompatible(old, twin) ? `former ${name}` : name)
    }
    this.#pair((old, now) => this.#isRenamed(old, now))
    this.#pair((old, now) => this.#isMoved(old, now))
  }

  alignment(): InputAlignment {
    const { before, after } = this
    const renamed = relabel(
      // Renames in two steps, through temporary names, since two inputs may swap theirs.
      relabel(
        { inputs: before.inputs, side: before.side },
        this.#table((old) => [old, `\0${old}`]),
      ),
      this.#table((old, now) => [`\0${old}`, now]),
    )
    const inputs = renamed.inputs.map((input) => this.#placed(input))
    const labels = this.#table((old, now) => [now, this.#formerLabel(old)])
    const aligned = alignQueries({ ...before, ...renamed, inputs, labels }, after)
    const shown = (name: string): HostValue => {
      const index = [...new Set([...inputs, ...after.inputs].map((input) => input.name))].indexOf(name)
      return { kind: 'input', name: aligned.inputs[index]?.name ?? name }
    }

    const [gone, fresh] = [
      this.#dropped().filter((old) => this.#isGone(old)),
      this.#added().filter((now) => this.#isFresh(now)),
    ]
    const emptied = gone.filter((old) => this.#holdsShared(old.name, [...this.#shared().keys()]))
    const lost = gone.filter((old) => !emptied.includes(old))
    const gained = fresh.filter((now) => !this.#holdsShared(now.name, [...this.#shared().values()]))
    const isDoubtful = lost.length > 0 && gained.length > 0
    const optional = isDoubtful ? [] : gained.filter((now) => this.#isNewOption(now))
    const conditions = [
      ...optional.map(({ name }): HostValue => ({ kind: 'isUndefined', operand: shown(name) })),
      ...emptied.map(({ name }): HostValue => ({ kind: 'truthy', operand: shown(this.#names.get(name) ?? name) })),
    ]
    const listed = (own: readonly Input[], { labels: words }: QuerySql): string =>
      own.map(({ name }) => words[name] ?? name).join(', ')
    return {
      ...aligned,
      assumptions: conditions.map((condition) => ({ kind: 'arguments', condition })),
      notes: [
        ...this.#notes,
        ...(optional.length > 0 ? [`Compared for calls that leave out the new ${listed(optional, after)}.`] : []),
      ],
      doubt: isDoubtful
        ? `the function takes ${listed(gained, after)} in place of ${listed(lost, before)}, and the queries differ unless callers make those agree`
        : undefined,
    }
  }

  #table(entry: (old: string, now: string) => [string, string]): Record<string, string> {
    return Object.fromEntries([...this.#names].map(([old, now]) => entry(old, now)))
  }

  #formerLabel(old: string): string {
    const label = this.before.labels[old] ?? old
    return Object.values(this.after.labels).includes(label) ? `former ${label}` : label
  }

  /**
   * Gives the input its place among the arguments of the later version, which are those that a counterexample shows.
   */
  #placed({ path, ...input }: Input): Input {
    const twin = this.after.inputs.find(({ name }) => name === input.name)
    const [, former, index] = /^(former )?arguments\[(\d+)\]/.exec(input.name) ?? []
    if (twin || !path || index === undefined) return { ...input, path: twin?.path }
    const position = Number(index) + (former ? Object.keys(this.after.parameters).length : 0)
    return { ...input, path: [position, ...path.slice(1)] }
  }

  #shared(): Map<string, string> {
    return new Map([...this.#names].filter(([, now]) => this.after.inputs.some(({ name }) => name === now)))
  }

  #holdsShared(parent: string, shared: readonly string[]): boolean {
    return shared.some((name) => name.startsWith(`${parent}.`))
  }

  #dropped(): Input[] {
    const shared = this.#shared()
    return this.before.inputs.filter(({ name }) => referencePattern.test(name) && !shared.has(name))
  }

  #added(): Input[] {
    const shared = new Set(this.#shared().values())
    return this.after.inputs.filter(({ name }) => referencePattern.test(name) && !shared.has(name))
  }

  /** Takes a dropped input and an added one to be the same, if each fits only the other. */
  #pair(fits: (old: Input, now: Input) => boolean): void {
    const added = this.#added()
    const candidates = this.#dropped().flatMap((old) =>
      added.filter((now) => areCompatible(old, now) && fits(old, now)).map((now) => ({ old, now })),
    )
    for (const { old, now } of candidates) {
      if (candidates.filter((other) => other.old === old || other.now === now).length > 1) continue
      const former = this.#names.get(old.name) ?? old.name
      // What is computed from it goes with it.
      const within = new RegExp(`(?<!former )${former.replace(/[.[\]$]/g, '\\$&')}(?![\\p{L}\\d_$])`, 'gu')
      for (const [name, current] of this.#names) {
        if (!referencePattern.test(name))
          this.#names.set(
            name,
            current.replace(within, () => now.name),
          )
      }
      this.#names.set(old.name, now.name)
      const [was, is] = [this.before.labels[old.name] ?? old.name, this.after.labels[now.name] ?? now.name]
      if (was !== is) this.#notes.push(`${is} is taken to be the former ${was}.`)
    }
  }

  #isRenamed(old: Input, now: Input): boolean {
    const [was, is] = [fieldsOf(old.name), fieldsOf(now.name)]
    const root = rootOf(old.name)
    return (
      (this.positions.get(root) ?? root) === rootOf(now.name) &&
      was.length === is.length &&
      was.every((field, index) => field === is[index] || this.fields.isRenamed(field, is[index] ?? ''))
    )
  }

  /**
   * Whether the input moved into an options object, out of one, or from an object to the one field that was needed.
   */
  #isMoved(old: Input, now: Input): boolean {
    const spellings = spellingsOf(this.before.labels[old.name] ?? old.name)
    const isAlike = spellingsOf(this.after.labels[now.name] ?? now.name).some((word) => spellings.includes(word))
    return isAlike && this.#isGone(old) && this.#isFresh(now)
  }

  /** Whether callers can no longer pass it. If they can, the query has only stopped using it. */
  #isGone({ name }: Input): boolean {
    const root = rootOf(name)
    const isLost = root !== 'this' && (!this.positions.has(root) || this.#isReshaped(root))
    return isLost || fieldsOf(name).some((field) => this.fields.isGone(field))
  }

  #isFresh({ name }: Input): boolean {
    const [old] = [...this.positions].find(([, now]) => now === rootOf(name)) ?? []
    const isNew = rootOf(name) !== 'this' && (old === undefined || this.#isReshaped(old))
    return isNew || fieldsOf(name).some((field) => this.fields.isFresh(field))
  }

  /**
   * Whether it is an optional input that no earlier call can have passed. A field that only moved between types is
   * not.
   */
  #isNewOption({ name, mayBeUndefined, nullIsGuess }: Input): boolean {
    const isNewParameter = rootOf(name) !== 'this' && ![...this.positions.values()].includes(rootOf(name))
    const isNewField = fieldsOf(name).some((field) => this.fields.isFresh(field) && !this.fields.isGone(field))
    return mayBeUndefined && !nullIsGuess && (isNewParameter || isNewField)
  }

  /** Whether a parameter went from a plain value to an object or to another type, or the other way. */
  #isReshaped(root: string): boolean {
    const usage = ({ inputs }: QuerySql, own = ''): { whole?: Input; hasFields: boolean } => ({
      whole: inputs.find(({ name }) => name === own),
      hasFields: inputs.some(({ name }) => name.startsWith(`${own}.`)),
    })
    const [old, now] = [usage(this.before, root), usage(this.after, this.positions.get(root))]
    if (old.whole && now.whole && !areCompatible(old.whole, now.whole)) return true
    const plain = old.hasFields ? now.whole : old.whole
    return old.hasFields !== now.hasFields && plain !== undefined && plain.type !== 'object'
  }
}

/**
 * Usually there is one alignment. Parameters of one type that traded places give two, by name and by position, since
 * nothing here tells whether the callers were changed with them.
 */
export function alignmentsOf(before: QuerySql, after: QuerySql, fields: FieldChanges): InputAlignment[] {
  const byName = positionsByName(before, after)
  const byPlace = new Map(Object.keys(before.parameters).map((root) => [root, root]))
  const isPermutation = [...byPlace.keys()].sort().join() === Object.keys(after.parameters).sort().join()
  const moved = before.inputs.filter(({ name }) => (byName.get(rootOf(name)) ?? rootOf(name)) !== rootOf(name))
  const compiles = moved.every((old) => after.inputs.every((now) => now.name !== old.name || areCompatible(old, now)))
  const ways = isPermutation && moved.length > 0 && compiles ? [byName, byPlace] : [byName]
  return ways.map((positions) => new InputAligner(before, after, positions, fields).alignment())
}
