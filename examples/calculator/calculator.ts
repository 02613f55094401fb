import type { Operation } from './operations.js'
import { ExpressionError, type Token, type Tokenizer } from './tokenizer.js'

type Operations = Readonly<Record<'add' | 'subtract' | 'multiply' | 'divide', Operation>>

const MOST_TOKENS = 1000

function unexpected(token: Token | undefined, wanted: string): ExpressionError {
  const found = token ? `"${token.text}" at column ${token.column}` : 'the end'
  return new ExpressionError(`expected ${wanted}, but found ${found}`)
}

export class Calculator {
  constructor(
    private readonly tokenizer: Tokenizer,
    private readonly operations: Operations,
  ) {}

  evaluate(expression: string): number {
    const tokens = this.tokenizer.split(expression)
    if (tokens.length > MOST_TOKENS) throw new ExpressionError(`it has more than ${MOST_TOKENS} parts`)
    const result = this.sum(tokens)
    if (tokens.length > 0) throw unexpected(tokens[0], 'an operator')
    if (!Number.isFinite(result)) throw new ExpressionError('the result is too large')
    return result
  }

  private sum(tokens: Token[]): number {
    const { add, subtract } = this.operations
    return this.fold(tokens, { '+': add, '-': subtract }, () => this.product(tokens))
  }

  private product(tokens: Token[]): number {
    const { multiply, divide } = this.operations
    return this.fold(tokens, { '*': multiply, '/': divide }, () => this.operand(tokens))
  }

  private fold(tokens: Token[], operators: Record<string, Operation>, next: () => number): number {
    let result = next()
    for (let operation; (operation = operators[tokens[0]?.text ?? '']);) {
      tokens.shift()
      result = operation(result, next())
    }
    return result
  }

  private operand(tokens: Token[]): number {
    const token = tokens.shift()
    if (token?.text === '-') return this.operations.subtract(0, this.operand(tokens))
    if (token?.text === '(') {
      const inner = this.sum(tokens)
      const closing = tokens.shift()
      if (closing?.text !== ')') throw unexpected(closing, '")"')
      return inner
    }
    const value = Number(token?.text)
    if (Number.isNaN(value)) throw unexpected(token, 'a number')
    return value
  }
}
