import { ArgumentError } from '../support/errors.js'
import { type Callable, expectFunction, isFunction, isName, isObject, refuse } from '../support/guards.js'
import { lend } from '../closing/owners.js'
import { isPromise, tagOf } from '../support/promises.js'
import type { ContainerState } from '../definitions/state.js'

export interface RequiredModule {
  readonly install: Callable
  /** Set for an inherited method, which all instances of a class share although each is a module of its own. */
  readonly holder: unknown
  /** The modules that it has required. */
  readonly required: Set<RequiredModule>
  /** Set while an async module runs. */
  result?: Promise<unknown> | undefined
}

/** The arguments of `require`, and the module that called it. */
interface ModuleRequest {
  readonly source: unknown
  readonly target: unknown
  readonly method: unknown
  readonly asker: RequiredModule | undefined
}

function leadsTo(module: RequiredModule, other: RequiredModule | undefined): boolean {
  const reached = new Set([module])
  for (const { required, result } of reached) {
    const isRunning = result !== undefined
    if (isRunning) for (const next of required) reached.add(next)
  }
  return other !== undefined && reached.has(other)
}

/**
 * Whether a module may call `require` after an `await`. Its source is all there is to tell that by, and it has to be
 * told beforehand: every other module must get the container itself, which it may compare or use as a key.
 */
function mayRequireLater(install: Callable): boolean {
  const source = String(install)
  const waitsAt = tagOf(install).includes('Async') ? 0 : source.search(/\.then\(|__awaiter|__async/)
  return waitsAt >= 0 && source.includes('require', waitsAt)
}

/** After an `await`, only the container that a module was given can say which module is requiring. */
function faceFor(catalog: ContainerState, module: RequiredModule): object {
  const require = function (this: object, source: unknown, target: unknown, method: unknown): unknown {
    return requireModule(this, catalog, { source, target, method, asker: module })
  }
  const builder = (): unknown => Reflect.get(catalog.facade, 'builder')
  const face = Object.create(catalog.facade, { require: { value: require }, builder: { get: builder } }) as object
  // A factory that returns it must not close it.
  lend(catalog.keeper, face)
  return face
}

/** The function that a request names, and the object to call it on. */
function locate({ source, target, method }: ModuleRequest): [install: Callable, holder: object, isOwn: boolean] {
  if (typeof source === 'string') {
    throw new ArgumentError(`require() does not load files. Write await container.require(import('${source}')).`)
  }
  if (target !== undefined && typeof target !== 'string') refuse("A module's target", 'a dotted path', target)
  const name = method ?? 'registerServices'
  if (!isName(name)) refuse("A module's method", 'a name', name)
  const path = target ? target.split('.') : []
  let holder = source
  for (const key of path) holder = isObject(holder) ? holder[key] : undefined
  if (!isObject(holder)) refuse(`The module${target ? ` at "${target}"` : ''}`, 'a function or an object', holder)
  const isPlain = isFunction(holder) && !method && !(name in holder)
  const install = expectFunction(`The module's ${[...path, name].join('.')}`, isPlain ? holder : holder[name])
  return [install, holder, isPlain || Object.hasOwn(holder, name)]
}

function runOnce(catalog: ContainerState, request: ModuleRequest): unknown {
  const { asker } = request
  const [install, holder, isOwn] = locate(request)
  const module: RequiredModule = { install, holder: isOwn ? undefined : holder, required: new Set() }
  const earlier = catalog.modules.find((other) => other.install === install && other.holder === module.holder)
  // On a cycle, the module that closes it goes on without waiting, as a synchronous one does.
  if (earlier && leadsTo(earlier, asker)) return undefined
  asker?.required.add(earlier ?? module)
  if (earlier) return earlier.result

  const noteDone = (): void => {
    module.result = undefined
  }
  const forget = (error: unknown): never => {
    catalog.modules = catalog.modules.filter((other) => other !== module)
    throw error
  }
  // Noted before it runs, so that modules may require each other.
  catalog.modules.push(module)
  const outer = catalog.module
  catalog.module = module
  try {
    const result = install.call(holder, mayRequireLater(install) ? faceFor(catalog, module) : catalog.facade)
    if (isPromise(result)) module.result = result.then(noteDone, forget)
    return module.result
  } catch (error) {
    return forget(error)
  } finally {
    catalog.module = outer
  }
}

/** Runs a module once. Returns `container`, or a promise of it if the module is loading or async. */
export function requireModule(container: object, catalog: ContainerState, request: ModuleRequest): unknown {
  const { source } = request
  const load = (loaded: unknown): unknown => runOnce(catalog, { ...request, source: loaded })
  const result = isPromise(source) ? source.then(load) : load(source)
  return isPromise(result) ? result.then(() => container) : container
}
