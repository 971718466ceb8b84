// `check --staged`: a hook has to judge what will be committed, which after `git add -p` is not what is on the disk.
import { existsSync } from 'node:fs'
import { dirname } from 'node:path'
import { Repository } from '../../runtime/git/git.js'
import { linkResolver, Overlay } from '../../runtime/git/overlay.js'
import { type ChangedFiles, isSourceName } from '../../runtime/project/changes.js'
import type { ConfiguredProject } from '../../runtime/project/project.js'
import { Sources } from '../../runtime/project/sources.js'

/** The project as git's index has it, and what the commit changes. Throws a Problem. */
export function openStaged(project: ConfiguredProject): { project: ConfiguredProject; changes: ChangedFiles } {
  const repository = new Repository(project.root)
  const real = linkResolver()
  const blob = (id: string): Buffer => repository.blobs([id]).get(id) ?? Buffer.alloc(0)
  const index = new Overlay(repository.departuresOfIndex(), blob, real)
  const staged = repository.stagedPaths()
  const changed = new Set(staged)
  // A submodule is staged as its folder.
  const isChanged = (path: string): boolean => changed.has(path) || (path !== dirname(path) && isChanged(dirname(path)))
  return {
    project: { ...project, sources: new Sources(index) },
    changes: {
      paths: staged.filter((path) => isSourceName(path) || existsSync(path)),
      deletion: staged.some((path) => isSourceName(path) && index.kindAt(path) === undefined),
      covers: (path) => isChanged(real(path)),
    },
  }
}
