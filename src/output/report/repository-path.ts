import { relative, resolve, sep } from 'node:path'

/** GitHub places annotations and alerts by paths from the repository's root, wherever the step ran. */
export function repositoryPath(file: string): string {
  const fromRoot = relative(process.env.GITHUB_WORKSPACE ?? '.', resolve(file))
  return (fromRoot.startsWith('..') ? file : fromRoot).replaceAll(sep, '/')
}
