// What is known of the functions of packages and of JavaScript's globals. Each is known by where it is imported from,
// as in `lodash.kebabCase` or `pino().info`, and never by what the code calls it.

/** Equal arguments give equal results, apart from the exceptions below. */
const PURE_PACKAGES = [
  ...['lodash', 'es-toolkit', 'date-fns', 'validator', 'zod', 'ms', 'path', 'querystring', 'change-case'],
  ...['slugify', '@sindresorhus/slugify', 'sanitize-html', 'sanitize-filename', 'pg-tsquery', 'mime-types', 'bytes'],
  ...['uuid.validate', 'uuid.version', 'uuid.v3', 'uuid.v5', 'crypto.createHash', 'crypto.createHmac'],
  ...['class-validator', 'Buffer.from', 'Buffer.byteLength', 'URL', 'URLSearchParams', 'structuredClone'],
  ...['btoa', 'atob', 'encodeURI', 'decodeURI', 'Date.parse', 'Date.UTC', 'Object.is'],
]
const VARIES =
  /^(?:lodash|es-toolkit)\.(?:random|uniqueId|now|sample|shuffle)|^date-fns\.\w*(?:Today|Tomorrow|Yesterday|Now|Past|Future|isThis)/

/** They change none of their arguments, though they may have other effects. */
const READING_PACKAGES = [
  ...['console', 'pino', 'winston', 'bunyan', 'debug', 'loglevel', 'consola', 'log4js', 'nestjs-pino', '@sentry'],
  ...['@nestjs/common', '@opentelemetry', 'bullmq', 'bull', 'ioredis', 'redis', 'next', 'fetch', 'Response'],
  ...['util', 'assert', 'uuid', 'nanoid', 'dayjs', 'luxon', 'moment', 'bcrypt', 'jsonwebtoken', 'JSON', 'Promise'],
]
const CHANGES_FIRST =
  /^(?:lodash|es-toolkit|Object|Reflect)\.(?:merge|assign|defaults|extend|set|unset|update|pull|remove|fill|reverse|de(?:fine|lete)Propert)/

/** One spelling for `node:path` and `path`, and for `lodash-es/pick` and `lodash.pick`. */
function normalized(path: string): string {
  return path.replace(/^node:/, '').replace(/^(lodash|date-fns)(?:-es)?[/.]/, '$1.')
}

function isIn(packages: readonly string[], path: string): boolean {
  return packages.some((name) => path.startsWith(name) && /^(?:$|[./(])/.test(path.slice(name.length)))
}

export function isPureFunction(origin: string): boolean {
  const path = normalized(origin)
  return isIn(PURE_PACKAGES, path) && !VARIES.test(path)
}

/** Whether a call may change its argument at this position in place. */
export function mayChangeArgument(origin: string, position: number): boolean {
  const path = normalized(origin)
  if (CHANGES_FIRST.test(path)) return position === 0
  return !isIn([...PURE_PACKAGES, ...READING_PACKAGES, 'Object', 'Reflect', 'Array', 'Set', 'Map', 'Error'], path)
}
