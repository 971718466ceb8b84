import { testCaseFiles } from '../setup/case-file.js'
import { pairs } from './suite.js'

testCaseFiles(pairs, 'slow')
