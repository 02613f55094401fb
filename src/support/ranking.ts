interface Visit<Node> {
  /** The nodes that it needs and that are still to be looked at. */
  readonly ahead: Node[]
  readonly height: number
  /** The lowest place on the stack that it leads back to. */
  lowest: number
}

/**
 * Ranks dependencies before their dependents, and otherwise oldest first. Nodes on a cycle (through a stand-in or a
 * kept `c`) form one group, found by Tarjan's method, so that the cycle does not upset the order around it. There is
 * no recursion, because a chain of lazy dependencies can be of any length.
 */
export function dependenciesFirst<Node>(
  nodes: Node[],
  needsOf: (node: Node) => Node[],
  byAge: (left: Node, right: Node) => number,
): Map<Node, number> {
  const ranks = new Map<Node, number>()
  const stack: Node[] = []
  const heights = new Map<Node, number>()
  const newestFirst = (some: Node[]): Node[] => [...some].sort(byAge).reverse()
  const visits: Visit<Node>[] = [{ ahead: newestFirst(nodes), height: 0, lowest: -1 }]

  while (visits.length > 0) {
    const visit = visits.at(-1) as Visit<Node>
    const next = visit.ahead.pop()
    if (next && heights.has(next)) {
      // Met before. Without a rank it is still on the stack, and so on a cycle with this node.
      if (!ranks.has(next)) visit.lowest = Math.min(visit.lowest, heights.get(next) as number)
    } else if (next) {
      const height = stack.length
      stack.push(next)
      heights.set(next, height)
      visits.push({ ahead: newestFirst(needsOf(next)), height, lowest: height })
    } else {
      visits.pop()
      const caller = visits.at(-1)
      if (visit.lowest === visit.height) {
        for (const member of stack.splice(visit.height).sort(byAge)) ranks.set(member, ranks.size)
      } else if (caller) {
        caller.lowest = Math.min(caller.lowest, visit.lowest)
      }
    }
  }
  return ranks
}
