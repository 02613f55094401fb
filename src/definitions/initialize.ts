import type { Build } from '../core/records.js'
import { pathOf } from '../core/lineage.js'
import { ArgumentError } from '../support/errors.js'
import { isFunction, isObject, refuse } from '../support/guards.js'
import { dropPromise, follow, isPromise } from '../support/promises.js'
import type { Point } from './point.js'

/** Calls the service's initializer, once the factory has returned it. */
export function initialize(build: Build, result: unknown): unknown {
  const { fullname, settings, kind } = build.definition as Point
  const methodName = settings.initMethod ?? 'initializeService'
  if (kind === 'namespace') return result

  const callInitializer = (service: unknown): unknown => {
    const method = isObject(service) ? service[methodName] : undefined
    if (!isFunction(method)) {
      if (settings.initMethod) refuse(`"${methodName}" of "${fullname}"`, 'a method', method, pathOf(build))
      return service
    }
    const outcome = method.call(service)
    if (kind === 'async' && isPromise(outcome)) return outcome.then(() => service)
    if (!dropPromise(outcome)) return service
    const message = `${methodName}() of "${fullname}" returned a promise. Use registerAsync, which awaits it.`
    throw new ArgumentError(message, pathOf(build))
  }
  return isPromise(result) ? follow(result, callInitializer) : callInitializer(result)
}
