import type { Server } from '../../../core/connection.js'

const known = new Map<string, Promise<Server | undefined>>()

async function ask(url: string): Promise<Server> {
  const { ScratchDatabase } = await import('./scratch.js')
  const { rows } = await ScratchDatabase.use(url, (scratch) => scratch.run('SELECT version()'))
  return JSON.stringify(rows).includes('MariaDB') ? 'mariadb' : 'mysql8'
}

/** Which server answers at the URL. `undefined` if none does, which a replay then reports. */
export function serverAt(url: string): Promise<Server | undefined> {
  const server = known.get(url) ?? ask(url).catch(() => undefined)
  known.set(url, server)
  return server
}
