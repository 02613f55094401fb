/**
 * Where a definition stands in registration order. A namespace's block runs late, so what it registers stands
 * `within` the place where the block was written.
 */
export interface Position {
  readonly within: Position | undefined
  readonly index: number
}

let count = 0
let block: Position | undefined

export const nextPosition = (): Position => ({ within: block, index: count++ })

export function registerAt(position: Position, register: () => void): void {
  const outer = block
  block = position
  try {
    register()
  } finally {
    block = outer
  }
}

/** Sorts as text in registration order: the offset gives every index the same width. */
export const sortKey = (position: Position | undefined): string =>
  position ? `${sortKey(position.within)}${1e15 + position.index}` : ''
