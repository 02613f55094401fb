import { ArgumentError } from '../../errors.js'
import { type Bag, isObject, show } from '../../guards.js'
import { type Build, pathOf, type Step } from '../build.js'
import { cycleError } from '../failures.js'
import { callableShell, forward } from '../forwarder.js'
import { ignore, isPromise } from '../promises.js'
import { pathTo, resume } from '../stack.js'

/** Returns a stand-in, which runs the rest of the pipeline at its first use. */
export function deferred(build: Build, next: Step): unknown {
  const { fullname } = build.point
  let service: Bag | undefined
  let building = false

  const buildObject = (): Bag => {
    const result = next(build)
    const promised = isPromise(result)
    if (promised) result.catch(ignore)
    else if (isObject(result)) return (service = result)
    const found = promised ? 'a promise' : show(result)
    const message = `"${fullname}" is ${found}, and only objects and functions can be deferred. Drop _deferred.`
    throw new ArgumentError(message, pathOf(build))
  }

  const reach = (): Bag => {
    if (building) throw cycleError(pathTo(fullname, build))
    building = true
    try {
      return resume(build, buildObject) as Bag
    } finally {
      building = false
    }
  }

  // The service may turn out to be a function, and a proxy cannot become callable later.
  return forward(callableShell(), () => service ?? reach(), {
    unbuilt: () => !service && `[deferred ${fullname}]`,
  })
}
