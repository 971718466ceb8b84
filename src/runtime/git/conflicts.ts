const conflict = /^<{7} .*\r?\n([^]*?)^(?:\|{7} [^]*?^)?={7}\r?\n[^]*?^>{7} .*(?:\r?\n)?/gm

/** A file that git merged, with each conflict settled in favour of the current branch. */
export function withOurSideOfConflicts(content: Buffer): Buffer {
  // Latin-1 keeps every byte, whatever the file's encoding.
  return content.includes('<<<<<<< ')
    ? Buffer.from(content.toString('latin1').replace(conflict, '$1'), 'latin1')
    : content
}
