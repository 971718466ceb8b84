// The arguments of the calls on which two versions of a function are compared: those that both versions allow.
import type { ValueShape } from '../../../core/program/code.js'
import type { Program } from '../../../core/program/program.js'
import { unsupported } from '../../../core/problem.js'

export interface ArgumentPlan {
  /** By the position in `before`. */
  readonly shapes: readonly ValueShape[]
  readonly names: readonly string[]
  /** For each parameter of `after`, the position of its argument in `before`. Undefined if the calls leave it out. */
  readonly sources: readonly (number | undefined)[]
  /** The parameters of `after` that bring a `db`, where `before` found it elsewhere. */
  readonly newDbs: readonly number[]
  readonly notes: readonly string[]
}

/** Undefined if a caller has to pass something else now. */
function common(old: ValueShape, now: ValueShape): ValueShape | undefined {
  if (old.type === 'unknown' || now.type === 'unknown') return old.type === 'unknown' ? now : old
  if (old.type !== now.type) return undefined
  const oneOf =
    old.oneOf && now.oneOf ? old.oneOf.filter((value) => now.oneOf?.includes(value)) : (old.oneOf ?? now.oneOf)
  const element = old.element && now.element && common(old.element, now.element)
  if (oneOf?.length === 0 || (old.element && now.element && !element)) return undefined
  const shape = {
    ...old,
    oneOf,
    element,
    mayBeNull: old.mayBeNull && now.mayBeNull,
    mayBeUndefined: old.mayBeUndefined && now.mayBeUndefined,
  }
  const [earlier, later] = [old.fields, now.fields]
  if (!earlier || !later) return shape
  const added = Object.keys(later).filter((name) => !(name in earlier))
  const isRenamed = added.length > 0 && Object.keys(earlier).some((name) => !(name in later))
  if (isRenamed || added.some((name) => !later[name]?.mayBeUndefined)) return undefined
  const fields: Record<string, ValueShape> = Object.fromEntries(
    added.map((name) => [name, { type: 'never', mayBeUndefined: true }]),
  )
  for (const [name, field] of Object.entries(earlier)) {
    const own = later[name] ? common(field, later[name]) : field
    if (!own) return undefined
    fields[name] = own
  }
  return { ...shape, fields }
}

/** Parameters are matched by name, and otherwise by position. Throws a Problem if the callers must have changed too. */
export function argumentPlanOf(
  { parameters: before }: Program,
  { parameters: after }: Program,
  byPosition: boolean,
): ArgumentPlan {
  const shapes = before.map(({ shape }) => shape)
  const notes: string[] = []
  const newDbs: number[] = []
  const indexIn = (list: Program['parameters'], name: string): number =>
    name === '' || byPosition ? -1 : list.findIndex((each) => each.name === name)
  const sources = after.map(({ name, shape }, position) => {
    const namesake = indexIn(before, name)
    const isRenamed =
      before[position] !== undefined &&
      indexIn(after, before[position].name) < 0 &&
      (byPosition || before.length === after.length)
    const source = namesake >= 0 ? namesake : isRenamed ? position : undefined
    const old = source === undefined ? undefined : before[source]
    const shared = old && common(old.shape, shape)
    if (source !== undefined && shared) shapes[source] = shared
    else if (source === undefined && shape.mayBeUndefined)
      notes.push(`Compared for calls that leave out the new ${name || 'argument'}.`)
    else if (source === undefined && shape.type === 'db') newDbs.push(position)
    else
      throw unsupported(
        `its callers must pass something else for ${name === '' ? `argument ${position + 1}` : `\`${name}\``} now`,
      )
    return source
  })
  const isSwapped = sources.some(
    (source, position) =>
      source !== undefined &&
      source !== position &&
      before[position]?.shape.type === after[position]?.shape.type &&
      sources.includes(position) &&
      before.length === after.length,
  )
  if (isSwapped) throw unsupported('parameters of one type traded places')
  const names = before.map(({ name }, position) => after[sources.indexOf(position)]?.name || name)
  return { shapes, names, sources, newDbs, notes }
}
