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

// A write to a closed pipe is answered in its callback.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined)

// Stands if the event loop runs dry first, as when a config awaits something that never comes.
process.exitCode = 2
void main(process.argv.slice(2), interruption).then((status) => {
  // A config may have left a socket or a timer open.
  process.stderr.write('', () => process.exit(status))
})
