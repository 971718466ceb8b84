// These comments are in users' repositories. Never give a case a new code: the old one has to keep working.
import { fileURLToPath } from 'node:url'
import { projects } from '../projects/suite.js'
import { testCaseFiles } from '../setup/case-file.js'

testCaseFiles({ ...projects, folder: fileURLToPath(new URL('accept', import.meta.url)) })
