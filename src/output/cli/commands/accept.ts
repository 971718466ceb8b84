import { runAccept } from '../../../commands/accept/accept.js'
import { openProject } from '../../../runtime/project/project.js'
import { count, placeText, printable } from '../../report/text.js'
import type { Invocation } from '../invocation.js'
import { print } from '../output.js'

export async function accept({ operands, options, pool }: Invocation): Promise<number> {
  const { reason = '', base, staged } = options
  const accepted = await runAccept(await openProject(options), pool, { ...options, reason, ref: base, ids: operands })
  const lines = accepted.map((change) => `Accepted ${printable(change.id)}  ${placeText(change)}`)
  const files = count(new Set(accepted.map(({ file }) => file)).size, 'file')
  const closing = `Wrote comments in ${files}.${staged ? ' Stage them before you commit.' : ''}`
  await print(`${[...lines, accepted.length > 0 ? closing : 'No change needs to be accepted.'].join('\n')}\n`)
  return 0
}
