// PostgreSQL's enums and domains.
import { quoteText } from '../../syntax/literal.js'
import { readColumnOptions, readDefault, setDefault, type ColumnContext } from './columns.js'
import { addConstraint } from './constraints.js'
import type { TokenCursor } from '../script/cursor.js'
import { storedName } from '../state/default-names.js'
import { columnsOf, fragmentsOf, newTable } from '../state/draft.js'
import type { DraftColumn, DraftDomain, DraftEnum, Fragment, TypeReference, UserType } from '../state/draft.js'
import type { DdlSession } from '../state/session.js'
import { readType } from '../script/type-reference.js'

/** What follows CREATE TYPE. */
export function createType(session: DdlSession, cursor: TokenCursor): void {
  const name = session.placeName(cursor.qualifiedName('the name of the type'))
  if (!cursor.accept('as', 'enum')) {
    addType(session, { kind: 'other', ...name }, cursor)
    return
  }
  const labels = cursor.group().items()
  addType(session, { kind: 'enum', ...name, labels: labels.map((label) => label.string()) }, cursor)
}

/** What follows CREATE DOMAIN. */
export function createDomain(session: DdlSession, cursor: TokenCursor): void {
  const name = session.placeName(cursor.qualifiedName('the name of the domain'))
  cursor.accept('as')
  const value: DraftColumn = { name: 'value', type: readType(session, cursor), notNull: false }
  const domain: DraftDomain = { kind: 'domain', ...name, value, constraints: [] }
  readDomainOptions(session, domain, cursor)
  addType(session, domain, cursor)
}

function addType(session: DdlSession, type: UserType, cursor: TokenCursor): void {
  const existing = session.types.get(session.keyOf(type))
  if (existing && existing.kind !== 'other' && !session.unsureNames.has(type.name.toLowerCase())) {
    throw cursor.fail(`type "${type.name}" already exists`)
  }
  // One of the two CREATE TYPE statements may not have run, so allow the labels of both.
  if (existing?.kind === 'enum' && type.kind === 'enum')
    existing.labels = [...new Set([...existing.labels, ...type.labels])]
  else session.types.set(session.keyOf(type), type)
}

/** A domain's options read like those of a column named VALUE. */
function readDomainOptions(session: DdlSession, domain: DraftDomain, cursor: TokenCursor): void {
  const table = { ...newTable(domain, cursor.place), columns: [domain.value], constraints: [] }
  const context: ColumnContext = { session, table, deferred: [] }
  readColumnOptions(context, domain.value, cursor)
  for (const check of context.deferred.map((build) => build())) {
    if (check?.kind === 'check') addConstraint(session, domain, check)
  }
}

/** What follows ALTER TYPE or ALTER DOMAIN. */
export function alterType(session: DdlSession, cursor: TokenCursor): void {
  const name = cursor.qualifiedName()
  const type = session.findType(name)
  if (!type) {
    if (session.incomplete || cursor.at('owner')) return
    throw cursor.fail(`type "${name.name}" does not exist`)
  }
  const renames = cursor.accept('rename', 'to')
  if (renames || cursor.accept('set', 'schema')) {
    session.types.delete(session.keyOf(type))
    if (renames) type.name = cursor.name()
    else type.namespace = session.placeName({ name: type.name, namespace: cursor.name() }).namespace
    session.types.set(session.keyOf(type), type)
  } else if (type.kind === 'enum') alterEnum(session, type, cursor)
  else if (type.kind === 'domain') alterDomain(session, type, cursor)
}

function alterEnum(session: DdlSession, type: DraftEnum, cursor: TokenCursor): void {
  const positionOf = (label: string): number => {
    if (!type.labels.includes(label)) throw cursor.fail(`enum "${type.name}" has no value ${JSON.stringify(label)}`)
    return type.labels.indexOf(label)
  }
  if (cursor.accept('add', 'value')) {
    cursor.accept('if', 'not', 'exists')
    const label = cursor.string()
    const side = cursor.acceptAny('before', 'after')
    const position = side ? positionOf(cursor.string()) + Number(side === 'after') : type.labels.length
    if (!type.labels.includes(label)) type.labels.splice(position, 0, label)
  } else if (cursor.accept('rename', 'value')) {
    const from = cursor.string()
    cursor.expect('to')
    const to = cursor.string()
    type.labels[positionOf(from)] = to
    renameLabel(session, type, [from, to], cursor)
  }
}

/**
 * Renames an enum label in defaults and constraints, as the engine does. One in which the literal may be plain text is
 * no longer relied on.
 */
function renameLabel(
  session: DdlSession,
  type: DraftEnum,
  [from, to]: readonly [string, string],
  cursor: TokenCursor,
): void {
  const isOfType = ({ own }: TypeReference): boolean =>
    own === type || (own?.kind === 'domain' && isOfType(own.value.type))
  const holdsLabel = (fragment: Fragment): boolean =>
    fragment.some(({ token }) => token.kind === 'string' && token.value.includes(from))
  const owners = [...session.tables(), ...[...session.types.values()].filter((each) => each.kind === 'domain')]
  const reason = `the enum value ${JSON.stringify(from)} was renamed`
  const relabel = (fragment: Fragment): Fragment =>
    fragment.map((piece) =>
      piece.token.kind === 'string' && piece.token.value === from
        ? { token: { ...piece.token, value: to, text: quoteText(to, 'postgres') } }
        : piece,
    )
  for (const owner of owners) {
    for (const column of owner.kind === 'table' ? owner.columns : [owner.value]) {
      if (column.default && isOfType(column.type)) column.default = relabel(column.default)
      if (owner.kind === 'table' && column.generated && holdsLabel(column.generated)) {
        session.markUnreadable(owner, cursor.place, `${reason}, which column "${column.name}" may be generated from`)
      }
    }
    for (const constraint of owner.constraints) {
      const columns = columnsOf(constraint)
      if (!fragmentsOf(constraint).some(holdsLabel) || !columns.some((column) => isOfType(column.type))) continue
      const plain = fragmentsOf(constraint)
        .flat()
        .every((piece) => (piece.column ? isOfType(piece.column.type) : !['text', 'varchar'].includes(piece.token.key)))
      if (plain && constraint.kind === 'check') constraint.condition = relabel(constraint.condition)
      else if (plain && constraint.kind === 'index' && constraint.where) constraint.where = relabel(constraint.where)
      else {
        constraint.doubtful = true
        session.warn(cursor.place, `${reason}, so "${constraint.name}" is no longer relied on`)
      }
    }
  }
  for (const view of session.views()) if (holdsLabel(view.query)) session.markUnreadable(view, cursor.place, reason)
}

function alterDomain(session: DdlSession, domain: DraftDomain, cursor: TokenCursor): void {
  const { value } = domain
  if (cursor.accept('set', 'default')) setDefault(value, readDefault(session, cursor))
  else if (cursor.accept('drop', 'default')) value.default = undefined
  else if (cursor.accept('set', 'not', 'null')) value.notNull ||= !session.unsure
  else if (cursor.accept('drop', 'not', 'null')) value.notNull = false
  else if (cursor.accept('add')) readDomainOptions(session, domain, cursor)
  else if (cursor.peek(1)?.key === 'constraint') alterDomainConstraint(session, domain, cursor)
}

function alterDomainConstraint(session: DdlSession, domain: DraftDomain, cursor: TokenCursor): void {
  const verb = cursor.next().key
  cursor.expect('constraint')
  const ifPresent = cursor.accept('if', 'exists')
  const name = storedName(session, cursor.name())
  const [found] = session.findConstraints(domain, name)
  if (found?.kind !== 'check') {
    if (name === domain.value.notNullName || name.endsWith('_not_null')) domain.value.notNull = false
    else if (!ifPresent) for (const each of domain.constraints) each.doubtful ||= each.defaultName
  } else if (verb === 'drop') session.removeConstraints(domain, [found])
  else if (verb === 'validate') found.validated ||= !session.unsure
  else if (cursor.accept('to')) found.name = storedName(session, cursor.name())
}
