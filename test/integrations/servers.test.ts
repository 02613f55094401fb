import { describe } from 'vitest'
import { FRAMEWORKS } from './servers/frameworks.js'
import { requestSuite } from './servers/suite.js'

describe.each(FRAMEWORKS)('a request to $name', requestSuite)
