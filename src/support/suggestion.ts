/** The Levenshtein distance, ignoring case. */
function distance(left: string, right: string): number {
  let row = Array.from({ length: right.length + 1 }, (_, index) => index)
  for (const letter of left.toLowerCase()) {
    const next: number[] = []
    for (const [index, above] of row.entries()) {
      const substituted = (row[index - 1] ?? Infinity) + (letter === right[index - 1]?.toLowerCase() ? 0 : 1)
      const inserted = (next.at(-1) ?? Infinity) + 1
      next.push(Math.min(above + 1, inserted, substituted))
    }
    row = next
  }
  return row.at(-1) ?? 0
}

/** The nearest of `known`, unless even that is too far off to be a slip. */
export function closestName(name: string, known: Iterable<string>): string | undefined {
  let closest: string | undefined
  let limit = Math.max(2, name.length / 2) + 0.1
  for (const candidate of known) {
    // The work grows with both lengths, and a name may come from outside.
    if (name.length > 64 || Math.abs(name.length - candidate.length) > limit) continue
    const edits = distance(name, candidate)
    if (edits >= limit) continue
    closest = candidate
    limit = edits
  }
  return closest
}
