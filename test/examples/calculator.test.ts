import { describe, expect, it } from 'vitest'
import { run } from '../support/projects.js'

const calculate = (...args: string[]) => run(process.execPath, ['.build/examples/calculator/main.js', ...args])

describe('the calculator', () => {
  it.each([
    ['2 * (3 + 4)', 14],
    ['8 - 2 - 1', 5],
    ['8 / 2 / 4 + .5', 1.5],
    ['-(1e3 - -1)', -1001],
  ])('evaluates %s', (expression, result) => {
    expect(calculate(expression)).toEqual({ status: 0, output: `${expression} = ${result}\n` })
  })

  it('has a default expression', () => {
    expect(calculate().output).toBe('1 + 2 * (3 + 4) = 15\n')
  })

  it.each([
    ['', 'expected a number, but found the end'],
    ['2 * (3 +', 'expected a number, but found the end'],
    ['(2', 'expected ")", but found the end'],
    ['2 $ 3', 'expected an operator, but found "$" at column 3'],
    ['two', 'expected a number, but found "t" at column 1'],
    ['1 / (2 - 2)', 'division by zero'],
    ['1e308 * 10', 'the result is too large'],
    ['('.repeat(1001), 'it has more than 1000 parts'],
  ])('refuses bad expression %#', (expression, reason) => {
    expect(calculate(expression)).toEqual({ status: 1, output: `Cannot evaluate "${expression}": ${reason}.\n` })
  })

  it('logs each operation when traced', () => {
    const { output } = run('env', ['TRACE=1', process.execPath, '.build/examples/calculator/main.js', '3 + 4'])
    expect(output).toContain("{ name: 'operations.add', method: 'call', args: [ 3, 4 ] } call")
  })
})
