import type { Build } from '../pipeline/build.js'
import { newGeneration } from '../pipeline/generation.js'
import type { Failure, Keeper } from '../pipeline/keeper.js'
import { ignore } from '../pipeline/promises.js'
import { onBehalfOf, stack } from '../pipeline/stack.js'
import { dependenciesFirst } from './disposal-order.js'

const DONE = Promise.resolve()

const everything = (): boolean => true

/** The keeper and those of its namespaces, at any depth. */
export function withParts(keeper: Keeper): Keeper[] {
  const all = new Set([keeper])
  for (const { parts = [] } of all) for (const part of parts) all.add(part)
  return [...all]
}

export function aggregate(verb: string, failures: Failure[], options?: ErrorOptions): AggregateError {
  const names = failures.map(([fullname]) => `"${fullname}"`).join(', ')
  const errors = failures.map(([, error]) => error)
  return new AggregateError(errors, `Could not ${verb} ${names}. See the errors property.`, options)
}

const openScopesOf = ({ scopes = new Set() }: Keeper): Keeper[] => [...scopes].filter(({ state }) => state !== 'closed')

/**
 * Closes the matching instances, dependents first, and before them the scopes of a keeper that is closing.
 * A disposer may build more, so it looks again after each.
 */
export async function closeInstances(keeper: Keeper, matches: (instance: Build) => boolean): Promise<Failure[]> {
  const failures: Failure[] = []
  let queue: Build[] = []
  for (;;) {
    const keepers = withParts(keeper)
    const scopes = keeper.state === 'open' ? [] : keepers.flatMap(openScopesOf)
    const inFlight = keepers.flatMap((part) => [...(part.inFlight ?? [])])
    if (scopes.length + inFlight.length > 0) {
      for (const scope of scopes.reverse()) failures.push(...(await close(scope)))
      await Promise.all(inFlight)
      continue
    }
    const found = keepers.flatMap((part) => {
      const { closable = [] } = part
      part.closable = closable.filter((instance) => !matches(instance))
      return closable.filter(matches)
    })
    if (found.length > 0) queue = dependenciesFirst([...queue, ...found])
    const instance = queue.pop()
    if (!instance) return failures
    const { disposers = [] } = instance
    instance.disposers = undefined
    for (const disposer of disposers.reverse()) {
      try {
        await onBehalfOf(instance, disposer)
      } catch (error) {
        failures.push([instance.point.fullname, error])
      }
    }
  }
}

function enter(keeper: Keeper, state: Keeper['state']): void {
  if (!keeper.parent) newGeneration()
  for (const part of withParts(keeper)) {
    if (part.state !== 'closed') part.state = state
    for (const { point } of part.built ?? []) point.ready = point.spare = undefined
    if (state === 'closed') part.evict(everything)
  }
}

async function closeAll(keeper: Keeper): Promise<Failure[]> {
  // Lets a factory that called dispose() finish first.
  await DONE
  const [, ...parts] = withParts(keeper)
  for (const { closing } of parts) await closing?.then(ignore)
  const failures = await closeInstances(keeper, everything)
  enter(keeper, 'closed')
  keeper.closing = undefined
  keeper.report()
  return failures
}

function close(keeper: Keeper): Promise<Failure[]> {
  if (keeper.state === 'open') {
    enter(keeper, 'closing')
    keeper.closing = closeAll(keeper)
  }
  // Without one, it is closed already, or is a namespace that closes with its parent.
  return keeper.closing ?? Promise.resolve([])
}

function throwFailures(failures: Failure[]): void {
  if (failures.length > 0) throw aggregate('dispose', failures)
}

export function dispose(keeper: Keeper): Promise<void> {
  // A running factory may yet give an idle scope something to close.
  if (keeper.parent !== undefined && !keeper.busy && stack.top === undefined) {
    keeper.state = 'closed'
    return DONE
  }
  return close(keeper).then(throwFailures)
}
