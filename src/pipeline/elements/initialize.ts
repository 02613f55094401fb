import { ArgumentError } from '../../errors.js'
import { isFunction, isObject, refuse } from '../../guards.js'
import { type Build, pathOf } from '../build.js'
import { ignore, isPromise, whenSettled } from '../promises.js'

/** Calls the service's initializer, once the factory has returned it. */
export function initialize(build: Build, result: unknown): unknown {
  const { fullname, settings, kind } = build.point
  const methodName = settings.initMethod ?? 'initializeService'
  if (kind === 'namespace') return result

  return whenSettled(result, (service) => {
    const method = isObject(service) ? service[methodName] : undefined
    if (!isFunction(method)) {
      if (settings.initMethod) refuse(`"${methodName}" of "${fullname}"`, 'a method', method, pathOf(build))
      return service
    }
    const outcome = method.call(service)
    if (!isPromise(outcome)) return service
    if (kind === 'async') return outcome.then(() => service)
    outcome.catch(ignore)
    const message = `${methodName}() of "${fullname}" returned a promise. Use registerAsync, which awaits it.`
    throw new ArgumentError(message, pathOf(build))
  })
}
