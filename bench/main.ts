import { availableParallelism, cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { readBaseline } from './baseline.js'
import { benchCommands } from './commands.js'
import { show } from './figures.js'
import { benchPairs } from './pairs.js'

const usage = `npm run bench -- FILE.jsonl… [flags]   verdicts and times of SQL pairs
  --bound N, --timeout SECONDS, --no-prove, --jobs N (default: 1)
  --baseline FILE   the speed-up over another tool's times
  --only-baseline   run only the pairs that the baseline has
  --sample N        run about N pairs, evenly spread
  --deepen N        run the passing pairs again at bound N
  --budget SECONDS  the bound that each passing pair reaches in that time, without the prover
  --out FILE        keep the results, as JSON Lines

npm run bench -- --commands [--runs N]   whole commands on generated projects: the median of N runs (default: 3)`

const [text, on] = [{ type: 'string' }, { type: 'boolean' }] as const
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    ...{ bound: text, timeout: text, jobs: text, 'no-prove': on, baseline: text, 'only-baseline': on },
    ...{ sample: text, deepen: text, budget: text, out: text, commands: on, runs: text, help: on },
  },
})

function number(value: string | undefined): number | undefined {
  return value === undefined ? undefined : Number(value)
}

if (values.help || (!values.commands && positionals.length === 0)) {
  console.log(usage)
} else {
  show('machine', `${availableParallelism()} cores, ${cpus()[0]?.model ?? 'unknown'}, Node ${process.versions.node}`)
  if (values.commands) benchCommands(number(values.runs) ?? 3)
  else {
    await benchPairs({
      files: positionals,
      jobs: number(values.jobs) ?? 1,
      bound: number(values.bound),
      timeout: number(values.timeout),
      prove: !values['no-prove'],
      baseline: values.baseline === undefined ? undefined : readBaseline(values.baseline),
      onlyBaseline: values['only-baseline'],
      sample: number(values.sample),
      deepen: number(values.deepen),
      budget: number(values.budget),
      out: values.out,
    })
  }
}
