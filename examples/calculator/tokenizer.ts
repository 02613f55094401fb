export class ExpressionError extends Error {}

export interface Token {
  readonly text: string
  readonly column: number
}

export class Tokenizer {
  /** Numbers and single characters. The calculator decides which characters make sense. */
  split(expression: string): Token[] {
    return [...expression.matchAll(/(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\S/giu)].map((match) => ({
      text: match[0],
      column: match.index + 1,
    }))
  }
}
