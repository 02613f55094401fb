import { ArgumentError, ScopeRequiredError, ServiceNotStartedError } from '../../errors.js'
import { type Build, cycleError, type Step } from '../build.js'
import { Instance } from '../instance.js'
import type { Keeper } from '../keeper.js'
import { follow, ignore, isPromise } from '../promises.js'

/** Identifies an instance within a keeper. A multiton has a tree of these, one level for each argument. */
export interface CacheKey {
  byArgument?: Map<unknown, CacheKey>
}

export function scopeRequiredError(name: string, owner: Instance | undefined, path: string[]): ScopeRequiredError {
  const holder = owner?.build.point.fullname
  const advice = holder
    ? `but "${holder}" outlives every scope. Make "${holder}" scoped, or pass the value to its methods.`
    : 'so ask a scope from createScope() for it.'
  return new ScopeRequiredError(`"${name}" needs a scope, ${advice}`, path)
}

function refuseArguments(build: Build): void {
  if (build.args.length === 0) return
  const message = `"${build.point.fullname}" takes no arguments. Use the multiton or prototype model.`
  throw new ArgumentError(message, build.path())
}

function notStartedError(build: Build): ServiceNotStartedError {
  const advice = 'Await start(), which builds async services in registration order and skips replaced ones.'
  return new ServiceNotStartedError(`"${build.point.fullname}" is not started. ${advice}`, build.path())
}

function reuse(instance: Instance, build: Build): unknown {
  const { point, asker } = build
  if (instance.pending) {
    const route = asker && instance.routeTo(asker.lineage())
    if (route) throw cycleError([...asker.path(), ...route])
    if (point.kind === 'async' && !build.starting) throw notStartedError(build)
  }
  instance.usedBy(build.owner, asker)
  point.interception?.refresh(instance)
  point.markReady(instance)
  return (build.tracked = instance.value)
}

/** Disposal waits for the promise, and a rejection leaves nothing in the cache. */
function keepInFlight(instance: Instance, promise: Promise<unknown>, evict: () => void): Promise<unknown> {
  const { keeper, build } = instance
  const landed = promise.then(ignore, ignore).then(() => {
    keeper.inFlight?.delete(landed)
    keeper.report()
  })
  ;(keeper.inFlight ??= new Set()).add(landed)
  keeper.report()
  return follow(
    promise,
    (value) => {
      if (build.point.kind === 'async') instance.value = value
      instance.pending = false
      return value
    },
    (error) => {
      evict()
      throw error
    },
  )
}

function cached(build: Build, next: Step, keeper: Keeper, key: CacheKey): unknown {
  const { point } = build
  const { instances } = keeper
  const found = instances.get(key)
  if (found) return reuse(found, build)
  if (point.kind === 'async' && !build.starting) throw notStartedError(build)

  const instance = new Instance(build, keeper)
  const evict = (): void => {
    if (instances.get(key) === instance) instances.delete(key)
  }
  // Whichever scope asked first, the container's instances never see it.
  if (keeper !== build.scope) build.scope = undefined
  instance.usedBy(build.owner, build.asker)
  instance.intercepted = !!point.interception
  build.owner = build.instance = instance
  instances.set(key, instance)
  try {
    const result = next(build)
    if (point.kind !== 'value' && isPromise(result)) {
      instance.value = build.track(keepInFlight(instance, result, evict))
    } else {
      instance.value = result
      instance.pending = false
      point.markReady(instance)
    }
    return instance.value
  } catch (error) {
    evict()
    throw error
  } finally {
    instance.stamp()
    build.asked = point.home
  }
}

export function singleton(build: Build, next: Step): unknown {
  refuseArguments(build)
  return cached(build, next, build.point.home.keeper, build.point.cacheKey)
}

export function scoped(build: Build, next: Step): unknown {
  refuseArguments(build)
  if (!build.scope) throw scopeRequiredError(build.point.fullname, build.owner, build.path())
  return cached(build, next, build.scope, build.point.cacheKey)
}

export function multiton(build: Build, next: Step): unknown {
  const { point, args } = build
  const { key: keyOf } = point.settings
  let key = point.cacheKey
  for (const arg of keyOf ? [keyOf(...args)] : args) {
    const branches = (key.byArgument ??= new Map<unknown, CacheKey>())
    branches.set(arg, (key = branches.get(arg) ?? {}))
  }
  return cached(build, next, point.home.keeper, key)
}
