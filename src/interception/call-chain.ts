import type { Definition } from '../core/records.js'
import { InterceptorConfigurationError } from '../support/errors.js'
import { type Bag, type Callable, isObject } from '../support/guards.js'
import { dropPromise, isPromise } from '../support/promises.js'

export interface Call {
  readonly method: string
  args: unknown[]
  readonly target: object
  readonly point: Definition
  readonly data: Bag
}

/** Runs the handlers, outermost first, around one method call. */
export function runChain(handlers: Callable[], call: Call, method: Callable, self: unknown): unknown {
  let synchronous = false
  const step = (index: number): unknown => {
    const handler = handlers[index]
    if (handler) return handler(call, () => step(index + 1))
    const returned = Reflect.apply(method, self, call.args)
    synchronous = !(isObject(returned) && (isPromise(returned) || returned['then']))
    return returned
  }
  const result = step(0)
  if (synchronous && dropPromise(result)) {
    const { fullname } = call.point
    const message = `An async handler wraps the synchronous ${call.method}() of "${fullname}". Exclude that method.`
    throw new InterceptorConfigurationError(message, [fullname])
  }
  return result
}
