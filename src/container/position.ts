/** Where a namespace's block was written. It runs late, so what it registers is ordered by this place first. */
export interface BlockPlace {
  readonly within: BlockPlace | undefined
  readonly position: number
}

let count = 0

/** The block that is running. */
export let currentBlock: BlockPlace | undefined

/** The next place in registration order. */
export const nextPosition = (): number => count++

export const nextBlockPlace = (): BlockPlace => ({ within: currentBlock, position: nextPosition() })

export function registerAt(place: BlockPlace, register: () => void): void {
  const outer = currentBlock
  currentBlock = place
  try {
    register()
  } finally {
    currentBlock = outer
  }
}

/** Sorts as text in registration order: the offset gives every position the same width. */
export const sortKey = (place: BlockPlace | undefined): string =>
  place ? `${sortKey(place.within)}${1e15 + place.position}` : ''
