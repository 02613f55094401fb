// Decides who closes an object: the first instance whose factory returns it, unless it was handed in.
import { keeperOf } from '../core/build.js'
import { keep } from '../core/caches.js'
import { type Facade, VIEW } from '../core/facades.js'
import { callFactory } from '../core/factory.js'
import { pathOf } from '../core/lineage.js'
import type { Action, Build, Finish, Step } from '../core/records.js'
import { wrappers } from '../interception/wrappers.js'
import { type Bag, type Callable, isFunction, isObject, refuse } from '../support/guards.js'
import { follow, isPromise } from '../support/promises.js'
import { addCloser, type Closer } from './closers.js'
import { asyncDispose, asyncDisposeKey, disposeKey } from './dispose.js'
import type { Keeper } from './keeper.js'
import { CLAIMED, isSpokenFor, lend, owners } from './owners.js'
import { addStreamCloser, isStandardStream, isStream } from './streams.js'

/** The method that closes an object when its service has no `dispose` option of its own. */
const closingMethodOf = (value: Bag, { definition }: Build): Callable | undefined => {
  const { dispose: defaultName } = definition
  let method
  try {
    if (typeof defaultName === 'string' && isFunction(value[defaultName])) method = value[defaultName]
    // The caches behind `value[key]` pay off for classes that come again, and cost dearly for those that do not.
    else if (definition.lifetime === 'scoped') method = value[asyncDisposeKey()] ?? value[disposeKey()]
    else method = Reflect.get(value, asyncDisposeKey()) ?? Reflect.get(value, disposeKey())
  } catch {
    // A strict proxy (validated settings, a mock) throws on members that it lacks.
  }
  return isFunction(method) ? method : undefined
}

/** A Node server refuses to close a second time, and its `stop` or its signal has usually closed it. */
async function closeStopped(close: () => unknown): Promise<void> {
  try {
    await close()
  } catch (error) {
    if ((error as Bag | undefined)?.['code'] !== 'ERR_SERVER_NOT_RUNNING') throw error
  }
}

function keeperBehind(facade: Facade): Keeper | undefined {
  const view = facade[VIEW]
  if (view === undefined) return undefined
  return view === view.catalog.view ? view.catalog.keeper : view.scope?.keeper
}

/** Has an instance close `value` by its own method, unless it is one of the process's standard streams. */
function addMethodCloser(instance: Build, value: Bag, method: Callable): Closer | undefined {
  const close = (): unknown => method.call(value)
  if (isStream(value)) {
    if (isStandardStream(value)) return undefined
    if (method === value[asyncDisposeKey()]) return addStreamCloser(instance, value, close)
  }
  const mayBeStopped = instance.definition.stop !== undefined || instance.signals !== undefined
  const closer = addCloser(instance, 'dispose', mayBeStopped ? () => closeStopped(close) : close)
  if (method === asyncDispose) closer.closes = keeperBehind(value)
  return closer
}

/** Makes `value` the instance's, if nobody has it. `byOption` is the closer from the service's own `dispose` option. */
function claim(instance: Build, value: Bag, byOption: Closer | undefined): void {
  if (isSpokenFor(instance, value)) return
  if (instance.definition.dispose === false) return lend(keeperOf(instance), value)
  // A look at the members of a stand-in would build it.
  const whenBuilt = wrappers.get(value)
  if (whenBuilt) return whenBuilt((target) => claim(instance, target, byOption))
  const method = byOption ? undefined : closingMethodOf(value, instance)
  const closer = method ? addMethodCloser(instance, value, method) : byOption
  if (closer === undefined) return
  closer.object = value
  owners.set(value, CLAIMED)
  if (instance.signals !== undefined) instance.signals.service = value
}

function unwrapped(service: unknown): unknown {
  let real = service
  wrappers.get(service as object)?.((target) => {
    real = unwrapped(target)
  })
  return real
}

/** Checks that a service has the method that an option names, and returns the call of that option. */
export function bindAction(action: Action, service: unknown, fullname: string, build?: Build): () => unknown {
  if (isFunction(action)) return () => action(unwrapped(service))
  if (!wrappers.has(service as object)) {
    const method = (service as Bag | undefined)?.[action]
    if (!isFunction(method)) refuse(`"${action}" of "${fullname}"`, 'a method', method, pathOf(build))
  }
  return () => ((unwrapped(service) as Bag)[action] as Callable)()
}

/** Has the instance's keeper stop and close `value` as its options say; and if it `isNew`, by its own method too. */
export function takeOver(instance: Build, value: unknown, isNew: boolean): void {
  const { dispose, stop, disposesAlways, fullname } = instance.definition
  const close = dispose && disposesAlways ? bindAction(dispose, value, fullname, instance) : undefined
  try {
    if (stop !== undefined) addCloser(instance, 'stop', bindAction(stop, value, fullname, instance))
  } finally {
    // It is open, so it has to be closed even if its `stop` is refused.
    const byOption = close && addCloser(instance, 'dispose', close)
    if (isNew && isObject(value)) claim(instance, value, byOption)
    instance.reached = undefined
  }
}

/** Takes over what an instance's factory has returned, or what its promise has settled to. */
const own: Finish = (instance, value, promise) => {
  const { kind, dispose, stop } = instance.definition
  if (kind === 'value') return
  // Nearly every result has nothing to close.
  const isPlain = dispose === undefined && stop === undefined && typeof value === 'object' && value !== null
  if (isPlain && closingMethodOf(value as Bag, instance) === undefined) return
  takeOver(instance, value, promise === undefined || !isSpokenFor(instance, promise))
}

/** Finishes an instance whose factory has no elements around it. */
export const ownAndKeep: Finish = (instance, value, promise) => {
  own(instance, value, promise)
  keep(instance, value, promise)
}

/** The step after the innermost element. Ownership is taken here, so that disposers get the object and no wrapper. */
export const callFactoryAndOwn: Step = (build) => {
  const result = callFactory(build)
  if (build.owner !== build || build.definition.kind === 'value') return result
  if (!isPromise(result)) {
    own(build, result, undefined)
    return result
  }
  return follow(result, (value) => {
    own(build, value, result)
    return value
  })
}
