import { resume } from '../core/run.js'
import type { Build, Step } from '../core/records.js'
import { pathOf, pathTo } from '../core/lineage.js'
import { ArgumentError } from '../support/errors.js'
import { type Bag, isObject, show } from '../support/guards.js'
import { cycleError } from '../support/messages.js'
import { dropPromise } from '../support/promises.js'
import { callableShell, forward } from './forwarder.js'
import { wrappers } from './wrappers.js'

/** Returns a stand-in, which runs the rest of the pipeline at its first use. */
export function deferred(build: Build, next: Step): unknown {
  const { fullname } = build.definition
  const waiting: ((target: Bag) => void)[] = []
  let service: Bag | undefined
  let isBuilding = false

  const buildObject = (): Bag => {
    const result = next(build)
    if (dropPromise(result) || !isObject(result)) {
      const message = `"${fullname}" is ${show(result)}, and only objects and functions can be deferred. Drop _deferred.`
      throw new ArgumentError(message, pathOf(build))
    }
    service = result
    for (const use of waiting.splice(0)) use(result)
    return result
  }

  const reach = (): Bag => {
    if (isBuilding) throw cycleError(pathTo(fullname, build))
    isBuilding = true
    try {
      return resume(build, buildObject) as Bag
    } finally {
      isBuilding = false
    }
  }

  // The service may turn out to be a function, and a proxy cannot become callable later.
  const standIn = forward(callableShell(), () => service ?? reach(), {
    unbuilt: () => !service && `[deferred ${fullname}]`,
  })
  // A cached service closes its own object, so nobody else need hear of it.
  const isCached = build.owner === build
  wrappers.set(standIn, (use) => {
    if (isCached) return
    if (service) use(service)
    else waiting.push(use)
  })
  return standIn
}
