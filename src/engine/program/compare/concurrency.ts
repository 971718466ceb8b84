// The differences that one session cannot show: what protects the statements of a call from other sessions.
import type { CallState, Sent } from '../run/call-state.js'

const ROW_LOCK =
  /\bfor (?:update|no key update|share|key share)\b(?: of [^()]*?(?= nowait| skip|\)|$))?(?: nowait| skip locked)?|\block in share mode\b/gi
const NAMED_LOCK = /\bpg_(?:try_)?advisory_\w*lock\w*|\bget_lock\b|\block table\b/gi
const ONE_SESSION = 'which one session cannot show'

function locksOf({ sql }: Sent): string[] {
  const code = sql.replace(/'(?:[^']|'')*'/g, '')
  return [...(code.match(ROW_LOCK) ?? []), ...(code.match(NAMED_LOCK) ?? [])].map((lock) =>
    lock.toLowerCase().replace(/ of .*?(?= nowait| skip|$)/, ''),
  )
}

function writesTo(sent: Sent, table: string): boolean {
  return sent.writes.some((write) => write.table === table)
}

function onlyReads(sent: Sent, table: string): boolean {
  return sent.writes.length === 0 && sent.reads.includes(table)
}

/** What a statement does, loosely enough to find it in the other version. */
function purposesOf({ reads, writes, sql }: Sent): string[] {
  if (writes.length > 0) return writes.map(({ table }) => `the write to ${table}`)
  return reads.length > 0 ? reads.map((table) => `the read of ${table}`) : [`\`${sql.slice(0, 40)}\``]
}

function lostLock(before: readonly Sent[], after: readonly Sent[]): string | undefined {
  const isLike = (old: Sent, now: Sent): boolean =>
    now.writes.length === 0 && now.reads.some((table) => old.reads.includes(table))
  for (const old of before) {
    for (const lock of locksOf(old)) {
      const isRowLock = /^(?:for|lock in)/.test(lock)
      const heirs =
        isRowLock && old.reads.length > 0 ? after.filter((now) => isLike(old, now) || locksOf(now).length > 0) : after
      // A read that has become part of a single write needs no lock.
      if (
        (heirs.length > 0 ||
          (after.length > 1 && !after.some((now) => old.reads.some((table) => writesTo(now, table))))) &&
        !heirs.some((now) => locksOf(now).includes(lock))
      )
        return `it no longer takes the lock \`${lock}\`${old.reads[0] === undefined ? '' : ` on ${old.reads[0]}`}, ${ONE_SESSION}`
    }
  }
  const known = before.flatMap(locksOf)
  const impatient = after.flatMap(locksOf).find((lock) => /nowait|skip locked/.test(lock) && !known.includes(lock))
  return (
    impatient && `it now takes the lock \`${impatient}\`, which does not wait for other sessions, and ${ONE_SESSION}`
  )
}

function lostTransaction(before: readonly Sent[], after: readonly Sent[]): string | undefined {
  for (const transaction of new Set(before.flatMap(({ channel }) => channel.transaction ?? []))) {
    const inside = before.filter(({ channel }) => channel.transaction === transaction)
    const outside = before.filter((sent) => !inside.includes(sent)).flatMap(purposesOf)
    const purposes = inside.flatMap(purposesOf).filter((purpose) => !outside.includes(purpose))
    const heirs = after.filter((sent) => purposesOf(sent).some((purpose) => purposes.includes(purpose)))
    const matters =
      transaction.settings !== '' || inside.some((sent) => sent.writes.length > 0 || locksOf(sent).length > 0)
    if (!matters || (heirs.length < 2 && !heirs.some((sent) => locksOf(sent).length > 0))) continue
    const home = heirs.find(({ channel }) => channel.transaction)?.channel.transaction
    const stray = heirs.find(({ channel }) => !home || channel.transaction !== home)
    if (stray)
      return `${home ? `${purposesOf(stray).join(' and ')} is no longer in the transaction` : 'its statements no longer run in a transaction'}, ${ONE_SESSION}`
    if (transaction.settings !== '' && home?.settings !== transaction.settings)
      return `its transaction is no longer \`${transaction.settings}\`, ${ONE_SESSION}`
  }
  return undefined
}

function otherChannel(before: readonly Sent[], after: readonly Sent[]): string | undefined {
  const sourcesOf = (sent: readonly Sent[]): Set<string> => new Set(sent.map(({ channel }) => channel.source))
  for (const now of after) {
    const alike = before.filter((old) => purposesOf(old).some((purpose) => purposesOf(now).includes(purpose)))
    const sources = sourcesOf(alike.length > 0 ? alike : before)
    if (sources.size > 0 && !sources.has(now.channel.source) && !sources.has(''))
      return `${purposesOf(now).join(' and ')} no longer runs on the \`db\` or transaction that the caller passes, ${ONE_SESSION}`
  }
  return undefined
}

/** The names that a write tests, which keep it from acting on a row that has changed since it was read. */
function guardsOf({ sql }: Sent): string[] {
  const condition = /\b(?:where|on conflict|on duplicate)\b.*?(?=\breturning\b|$)/is.exec(sql)?.[0] ?? ''
  return [...condition.matchAll(/["`](\w+)["`](?!\.)|\b(on conflict|on duplicate)\b/g)].map(
    ([, name, clause]) => name ?? clause ?? '',
  )
}

function lostAtomicity(before: readonly Sent[], after: readonly Sent[]): string | undefined {
  const readsFirst = (all: readonly Sent[], write: Sent, table: string): Sent | undefined =>
    all.slice(0, all.indexOf(write)).find((sent) => onlyReads(sent, table))
  for (const now of after) {
    for (const { table, action } of now.writes) {
      const read = readsFirst(after, now, table)
      const olds = before.filter((old) => writesTo(old, table))
      if (!read || olds.length === 0 || locksOf(read).length > 0) continue
      const lost = olds
        .filter((old) => old.writes.some((write) => write.action === action))
        .map((old) => guardsOf(old).find((name) => !guardsOf(now).includes(name)))
      const isRelative = ({ sql }: Sent): boolean => /["`](\w+)["`] = \(?(?:["`]\w+["`]\.)?["`]?\1\b/.test(sql)
      if (lost.length > 0 && lost.every((name) => name !== undefined))
        return `its write to ${table} no longer tests \`${lost[0]}\` itself, but trusts an earlier read, ${ONE_SESSION}`
      if (
        (olds.some(isRelative) && !isRelative(now)) ||
        (before.length === 1 &&
          /\bon (?:conflict|duplicate)\b|\bselect\b/.test(before[0]?.sql ?? '') &&
          !/\bon (?:conflict|duplicate)\b|\bselect\b/.test(now.sql))
      )
        return `it reads ${table} and then writes it, where one statement did both, so another session can come between, ${ONE_SESSION}`
    }
  }
  const writes = after.filter((sent) => sent.writes.length > 0)
  const isSplit = before.filter((sent) => sent.writes.length > 0).length === 1 && writes.length > 1
  return isSplit && writes.some(({ channel }) => !channel.transaction && channel.source === '')
    ? `one write has become several outside a transaction, so a failure can leave some of them done, ${ONE_SESSION}`
    : undefined
}

function lostAwait(before: CallState, after: CallState): string | undefined {
  if (after.pending.size > 0 && before.pending.size === 0)
    return 'it no longer waits for one of its statements, so its caller may get neither the effect nor the error'
  const overlaps = ({ sent }: CallState): boolean => sent.some((each) => each.overlaps)
  return overlaps(after) && !overlaps(before)
    ? `it now sends statements on one table without waiting for each other, so their order is open, ${ONE_SESSION}`
    : undefined
}

/** What `after` has lost, as a sentence. */
export function lostProtection(before: CallState, after: CallState): string | undefined {
  const checks = [lostLock, lostTransaction, otherChannel, lostAtomicity]
  return checks.map((check) => check(before.sent, after.sent)).find(Boolean) ?? lostAwait(before, after)
}
