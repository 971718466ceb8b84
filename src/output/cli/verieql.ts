#!/usr/bin/env node
import { constants } from 'node:os'
import { main } from './main.js'
import { silence } from './output.js'

const interruption = new Promise<number>((resolve) => {
  // Only once: a second Ctrl-C ends the process without waiting for the workers.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      silence()
      resolve(128 + constants.signals[signal])
    })
  }
})

// Errors such as a closed pipe are handled in each write's callback. Without a listener they would also crash the
// process.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined)

// The status if the event loop empties before `main` ends, as when a config awaits a promise that never settles.
process.exitCode = 2
void main(process.argv.slice(2), interruption).then((status) => {
  // A config may have left a socket or a timer open.
  process.stderr.write('', () => process.exit(status))
})
