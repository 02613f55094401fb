import type { Catalog } from '../core/catalog.js'
import type { Build, Definition } from '../core/records.js'
import { resolverFor } from '../core/resolver.js'
import { pathOf, pathTo } from '../core/lineage.js'
import { InterceptorConfigurationError } from '../support/errors.js'
import { type Bag, type Callable, expectFunction, isFunction, isList, isObject, refuse } from '../support/guards.js'
import { isPromise } from '../support/promises.js'
import { runChain } from './call-chain.js'
import { callableShell, forward } from './forwarder.js'
import type { InterceptorState } from './interceptor.js'
import { wrappers } from './wrappers.js'

/** An interceptor, and the container whose services its `with` sees. */
export interface Attachment {
  readonly interceptor: InterceptorState
  readonly context: Catalog
}

export function assertConfigured(
  { fullname }: Definition,
  { handler, provider }: InterceptorState,
  path?: string[],
): void {
  if ([handler, provider].filter(Boolean).length === 1) return
  throw new InterceptorConfigurationError(
    `An interceptor of "${fullname}" needs exactly one of with() and doing().`,
    path,
  )
}

const priorityOf = ({ interceptor }: Attachment): number => interceptor.options?.priority ?? 0

function appliesTo({ interceptor }: Attachment, method: string): boolean {
  const { include, exclude } = interceptor.options ?? {}
  if (include && !include.includes(method)) return false
  return !exclude?.includes(method)
}

function shellFor(target: object): object {
  if (isFunction(target)) return callableShell()
  return isList(target) ? [] : {}
}

/** The interceptors of one service. */
export class Interception {
  attachments: Attachment[] = []
  readonly #definition: Definition

  constructor(definition: Definition) {
    this.#definition = definition
  }

  /** Wraps an instance that was cached before its first interceptor came. */
  refresh(instance: Build): void {
    this.#active()
    if (!instance.isRefreshed) instance.value = this.wrap(instance.value, instance)
    instance.isRefreshed = true
  }

  wrap(service: unknown, build: Build): unknown {
    if (isPromise(service)) {
      this.#active()
      return service.then((settled) => this.wrap(settled, build))
    }
    if (isObject(service)) return this.#proxy(service, build)
    if (service === undefined || service === null) return service
    return refuse(`The intercepted "${this.#definition.fullname}"`, 'an object or a function', service, pathOf(build))
  }

  /** A `with` lives on its container's services, so it ends with that container if the service goes on. */
  living(): Attachment[] {
    const { keeper } = this.#definition.home
    const isAlive = ({ interceptor, context }: Attachment): boolean =>
      !interceptor.provider || context.keeper.state !== 'closed' || keeper.state === 'closed'
    if (!this.attachments.every(isAlive)) this.attachments = this.attachments.filter(isAlive)
    return this.attachments
  }

  /** Outermost first. An interceptor may be configured at any time, so this is worked out at each call. */
  #active(): Attachment[] {
    const definition = this.#definition
    const active = this.living().filter(({ interceptor }) => {
      if (interceptor.handler ?? interceptor.provider) return true
      if (!interceptor.refused)
        assertConfigured(definition, interceptor, [...new Set(pathTo(definition.fullname, undefined))])
      return false
    })
    return active.length > 1 ? active.sort((left, right) => priorityOf(right) - priorityOf(left)) : active
  }

  #handlerFor({ interceptor, context }: Attachment, build: Build): Callable {
    const { provider, options = {} } = interceptor
    const subject = `with() of "${this.#definition.fullname}"`
    const c = resolverFor({ catalog: context, scope: build.scope ?? context.view.scope, build })
    const factory = expectFunction(`The factory from ${subject}`, provider?.(c))
    return expectFunction(`The handler from ${subject}`, factory(this.#definition, options))
  }

  #proxy(target: Bag, build: Build): object {
    const made = new WeakMap<Attachment, Callable>()
    const handlerOf = (attachment: Attachment): Callable => {
      if (attachment.interceptor.handler) return attachment.interceptor.handler
      if (!made.has(attachment)) made.set(attachment, this.#handlerFor(attachment, build))
      return made.get(attachment) as Callable
    }
    const chainFor = (method: string): Callable[] => {
      const chain = []
      for (const attachment of this.#active()) {
        const handler = handlerOf(attachment)
        if (appliesTo(attachment, method)) chain.push(handler)
      }
      return chain
    }

    // Makes the handlers now, so that what they need counts as this build's.
    chainFor('')
    const proxy = forward(shellFor(target), () => target, {
      invoke: (key, method, self, args) =>
        typeof key !== 'string' || method === (Object.prototype as Bag)[key]
          ? Reflect.apply(method, self, args)
          : runChain(chainFor(key), { method: key, args, target, point: this.#definition, data: {} }, method, self),
    })
    wrappers.set(proxy, (use) => use(target))
    return proxy
  }
}
