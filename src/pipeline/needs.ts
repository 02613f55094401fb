import { type Build, lineageOf, namesOf } from './build.js'

/**
 * One instance's edge to another that it reached. They form a list, newest first, which gets an index only when it
 * grows long: most instances need two or three others, and a `Map` would cost more than the rest of their build.
 */
interface Edge {
  readonly needed: Build
  /**
   * For an edge made during construction, the prototypes on the way. One made later through a kept `c` has
   * `undefined`: it orders disposal, but can never block a build.
   */
  via: string[] | undefined
  readonly older: Needs
  index: Map<Build, Edge> | undefined
}

export type Needs = Edge | undefined

const LONGEST_SCAN = 12
const DIRECT: string[] = []

export function edgesOf({ needs }: Build): Edge[] {
  const edges = []
  for (let edge = needs; edge; edge = edge.older) edges.push(edge)
  return edges.reverse()
}

function indexEdges(owner: Build, newest: Edge): Map<Build, Edge> {
  return (newest.index = new Map(edgesOf(owner).map((edge) => [edge.needed, edge])))
}

function findEdge(owner: Build, newest: Edge, needed: Build): Needs {
  if (newest.index !== undefined) return newest.index.get(needed)
  let edge: Needs = newest
  for (let scanned = 0; edge !== undefined && edge.needed !== needed; edge = edge.older) {
    if (++scanned === LONGEST_SCAN) return indexEdges(owner, newest).get(needed)
  }
  return edge
}

function prototypesBetween(owner: Build, asker: Build): string[] | undefined {
  const lineage = lineageOf(asker)
  const at = lineage.indexOf(owner)
  return at < 0 ? undefined : namesOf(lineage.slice(at + 1))
}

function addEdge(owner: Build, needed: Build, asker: Build | undefined): void {
  // A scope always closes before its container, and a singleton must not keep a scope alive.
  if (owner.scope !== needed.scope) return
  const older = owner.needs
  const known = older === undefined ? undefined : findEdge(owner, older, needed)
  if (known?.via !== undefined) return
  const via = asker === owner ? DIRECT : asker && prototypesBetween(owner, asker)
  if (known !== undefined) {
    known.via = via
  } else {
    owner.needs = { needed, via, older, index: older?.index }
    older?.index?.set(needed, owner.needs)
  }
}

/** Records who needs an instance: `owner`, which holds the `c`, and whatever is being built, if that is another. */
export function noteNeed(needed: Build, owner: Build | undefined, asker: Build | undefined): void {
  if (owner !== undefined) addEdge(owner, needed, asker)
  const building = asker?.owner
  if (building !== undefined && building !== owner) addEdge(building, needed, asker)
}

/** The names from an instance to one of `builds`, if building it waits for one of them. */
export function routeTo(instance: Build, builds: Build[], seen = new Set<Build>()): string[] | undefined {
  const name = instance.point.fullname
  if (builds.includes(instance)) return [name]
  seen.add(instance)
  for (const { needed, via } of edgesOf(instance)) {
    const route = via && !seen.has(needed) && !needed.point.has('deferred') && routeTo(needed, builds, seen)
    if (route) return [name, ...via, ...route]
  }
  return undefined
}
