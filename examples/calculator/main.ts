import { createRegistry } from 'typed-needle'
import { Calculator } from './calculator.js'
import * as operations from './operations.js'
import { ExpressionError, Tokenizer } from './tokenizer.js'

const registry = createRegistry<'tokenizer' | 'calculator'>()
  .require(operations)
  .define((b) => b.tokenizer(() => new Tokenizer()).calculator((c) => new Calculator(c.tokenizer, c.operations)))

registry.intercept('operations.divide').doing((call, next) => {
  if (call.args[1] === 0) throw new ExpressionError('division by zero')
  return next()
})

if (process.env['TRACE']) {
  for (const name of ['add', 'subtract', 'multiply', 'divide'] as const) {
    registry.operations.intercept(name).with((c) => c.loggingInterceptor)
  }
}

const expression = process.argv.length > 2 ? process.argv.slice(2).join(' ') : '1 + 2 * (3 + 4)'
try {
  console.log(`${expression} = ${registry.calculator.evaluate(expression)}`)
} catch (error) {
  if (!(error instanceof ExpressionError)) throw error
  console.error(`Cannot evaluate "${expression}": ${error.message}.`)
  process.exitCode = 1
}
