// The arguments of a migration's calls, as plain data. What is only known at run time is a `HOLE`.
import { HOLE } from '../../../../sql/schema/index.js'

export type Plain = string | number | boolean | null | undefined | readonly Plain[] | Options

export interface Options {
  readonly [key: string]: Plain
}

/** The DDL for one call. Undefined if the method is not known. */
export type CallTranslator = (method: string, args: readonly Plain[]) => readonly string[] | undefined

function isList(value: Plain): value is readonly Plain[] {
  return Array.isArray(value)
}

export function isOptions(value: Plain): value is Options {
  return typeof value === 'object' && value !== null && !isList(value)
}

export function optionsOf(value: Plain): Options {
  return isOptions(value) ? value : {}
}

export function listOf(value: Plain): readonly Plain[] {
  return isList(value) ? value : value === undefined || value === null ? [] : [value]
}

export function textOf(value: Plain): string {
  return typeof value === 'object' || value === undefined ? HOLE : String(value)
}

/** The words if the option is set, and a hole if that is not known. */
export function when(option: Plain, words: string): string {
  if (option === HOLE) return ` ${HOLE}`
  return option === undefined || option === null || option === false || option === '' ? '' : ` ${words}`
}

/** A hole if the options are not known, or have a key that is not among those which are understood. */
export function unlessOnly(options: Plain, keys: string): string {
  const isKnown = (key: string): boolean => keys.split(' ').includes(key) || optionsOf(options)[key] === undefined
  return options !== HOLE && Object.keys(optionsOf(options)).every(isKnown) ? '' : ` ${HOLE}`
}

export function actionsOf({ onDelete, onUpdate }: Options): string {
  return when(onDelete, `on delete ${textOf(onDelete)}`) + when(onUpdate, `on update ${textOf(onUpdate)}`)
}
