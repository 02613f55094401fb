import { refuseRepeat } from '../core/needs.js'
import { resume } from '../core/run.js'
import { type Bag, expectFunction, isList, isObject, refuse } from '../support/guards.js'
import { isPromise } from '../support/promises.js'
import type { Element, Stage } from './models.js'

/** Adapts a user's element, which sees a request and never the build behind it. */
export function customElement(name: string, priority: number, element: Bag): Element {
  const create = expectFunction(`create of the element "${name}"`, element['create'])
  return {
    name,
    priority,
    create(point): Stage {
      const stage = create.call(element, point)
      if (!isObject(stage)) refuse(`What create() of the element "${name}" returns`, 'an object', stage)
      const call = expectFunction(`call of the element "${name}"`, stage['call'])
      return {
        reset: () => (stage as { reset?(): void }).reset?.(),
        around: (next) => (build) => {
          const isInstance = build.owner === build
          // A container's instances are not asked of a scope, even if their container lives in one.
          const scope = isInstance && build.keeper === build.catalog.keeper ? undefined : build.scope
          const request = { container: (scope ?? build.asked).facade, point, args: build.args }
          let continued = false
          const result = call.call(stage, request, (changed: unknown) => {
            continued = true
            build.args = isObject(changed) && isList(changed['args']) ? changed['args'] : request.args
            return resume(build, next)
          })
          // A user's cache that hands a pending promise to the build that it is waiting for would hang.
          if (!continued && !isInstance && isPromise(result)) refuseRepeat(build)
          return result
        },
      }
    },
  }
}
