import { testCaseFiles } from '../setup/case-file.js'
import { projects } from './suite.js'

testCaseFiles(projects, 'slow')
