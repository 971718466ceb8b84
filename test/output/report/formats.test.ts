import { expect, it } from 'vitest'
import { type Format, formatReport, formats } from '../../../src/output/report/index.js'
import { markdownWithin } from '../../../src/output/report/formats/markdown.js'
import { plainStyle } from '../../../src/output/report/style.js'
import { counterexample, report, result } from './samples.js'

const odd = `a"'\n::error::x%0A,\r{0}##[error]<b>&]]>|\`\`\`\n# [l](u) @me \u001b[31m\u009b\u202e\0\ud800`
const outcome = { sql: odd, columns: [odd], rows: [{ [odd]: odd }] }
const hostile = report(
  result({ id: odd, notes: [odd] }),
  result({ id: odd, verdict: 'unsupported', reason: odd, file: 'a b/c,d.ts', line: 7 }),
  result({
    id: odd,
    verdict: 'refuted',
    counterexample: {
      ...counterexample,
      ...{ tables: { [odd]: outcome.rows }, relevantColumns: { [odd]: [odd] }, inputs: { [odd]: odd } },
      ...{ setupSql: odd, before: outcome, after: { sql: odd, error: odd } },
    },
  }),
)

const print = (format: Format, shown = hostile) => formatReport(shown, format, plainStyle)

it.each(formats)('%s lets no control character through', async (format) => {
  expect((await print(format)).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cs}\u202e]/u)
})

it('json keeps the text exactly', async () => {
  expect(JSON.parse(await print('json'))).toEqual({ formatVersion: 1, results: hostile.results })
})

it('github gives each result one command, on its line', async () => {
  const [first = '', second = '', ...rest] = (await print('github')).trimEnd().split('\n')
  expect(first).toMatch(/^::error file=a b\/c%2Cd\.ts,line=7,title=[^:,]+::unsupported: .*x%250A/)
  expect(second).toMatch(/^::error title=[^:,]+::refuted.*%0ADatabase%0A/)
  expect(rest).toEqual(['3 rules: 1 failed, 1 could not be checked, 1 passed'])
})

it('junit has only its own elements', async () => {
  const xml = await print('junit')
  const opened = Array.from(xml.matchAll(/<([^\s/>]+)/g), ([, name]) => name)
  expect(opened.join(' ')).toBe('?xml testsuites testsuite testcase system-out testcase error testcase failure')
  expect(xml).toContain('tests="3" failures="1" errors="1"')
  expect(xml).not.toMatch(/&(?!lt;|gt;|amp;|quot;|apos;)|]]>/)
})

it('markdown has markup only of its own, outside a fence that the text cannot close', async () => {
  const [before = '', , after = ''] = (await print('markdown')).split(/^````(?:sql)?$/m)
  expect(after).toContain('</details>')
  expect(before + after).not.toMatch(/<b>|(?<!\\)(\[l]|@me|`)|^# /m)
})

it('sarif lists what needs attention, with URIs', async () => {
  const place = { artifactLocation: { uri: 'a%20b/c%2Cd.ts' }, region: { startLine: 7 } }
  const results = [
    { ruleId: 'unsupported', level: 'warning', locations: [{ physicalLocation: place }] },
    { ruleId: 'refuted', level: 'error', locations: [{ physicalLocation: { artifactLocation: { uri: '.' } } }] },
  ]
  const log: unknown = JSON.parse(await print('sarif', { ...hostile, allowUndecided: true }))
  expect(log).toMatchObject({ version: '2.1.0', runs: [{ tool: { driver: { name: 'verieql' } }, results }] })
})

it.each(formats.filter((format) => format !== 'terminal'))('%s shows a run that failed as a whole', async (format) => {
  expect(await print(format, { ...report(), error: 'no rule found' })).toContain('no rule found')
})

it.each(formats.filter((format) => format !== 'github'))('%s holds no command for GitHub Actions', async (format) => {
  expect(await print(format)).not.toMatch(/^\s*::|##\[/m)
})

it('sarif doubles braces, and places a pair on the line of its input', async () => {
  const pair = result({ id: 'rule {0}', verdict: 'unknown' })
  const text = await print('sarif', { ...report(pair), inputPlaces: new Map([[pair, { file: 'p.jsonl', line: 4 }]]) })
  const physicalLocation = { artifactLocation: { uri: 'p.jsonl' }, region: { startLine: 4 } }
  expect(JSON.parse(text)).toMatchObject({ runs: [{ results: [{ locations: [{ physicalLocation }] }] }] })
  expect(text).toContain('"text": "rule {{0}}: ')
})

it('markdown for a job summary leaves out what does not fit, and says so', () => {
  const failures = Array.from({ length: 50 }, () => result({ id: 'é'.repeat(40), verdict: 'refuted', counterexample }))
  const text = markdownWithin(report(...failures), 4000)
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(4000)
  expect(text).toMatch(/50 failed[^]*Confirmed on PostgreSQL\.\n\nSome results do not fit here/)
})

it('gives the notes on the schema one line, except in JSON', async () => {
  const schemaNotes = ['first doubt', 'second doubt']
  const noted = { ...report(result({ notes: ['first doubt'] })), notes: [...schemaNotes, 'other'], schemaNotes }
  const text = await print('terminal', noted)
  expect(text).toContain('Note: other\nNote: there are 2 notes on how the schema was read')
  expect(text).not.toContain('doubt')
  expect(JSON.parse(await print('json', noted))).toMatchObject({ notes: noted.notes })
})
