import { InterceptorConfigurationError } from '../errors.js'
import { type Bag, type Callable, expectFunction, isFunction, isList, isObject, refuse } from '../guards.js'
import { type Build, pathOf } from '../pipeline/build.js'
import { callableShell, forward } from '../pipeline/forwarder.js'
import { sharedElement } from '../pipeline/models.js'
import { isPromise } from '../pipeline/promises.js'
import type { Home, Point } from '../pipeline/service-point.js'
import { stack } from '../pipeline/stack.js'
import { runChain } from './call-chain.js'
import { type InterceptorState, noteChange, revision } from './interceptor.js'

/** An interceptor, and the container whose services its `with` sees. */
export interface Attachment {
  readonly interceptor: InterceptorState
  readonly context: Home
}

export function assertConfigured(point: Point, { handler, provider }: InterceptorState, path: string[] = []): void {
  if (!handler !== !provider) return
  const message = `An interceptor of "${point.fullname}" needs exactly one of with() and doing().`
  throw new InterceptorConfigurationError(message, path)
}

const element = sharedElement('interceptor', 0, {
  around: (next) => (build) => interceptionOf(build.point).wrap(next(build), build),
})

export function interceptionOf(point: Point): Interception {
  return (point.interception ??= new Interception(point)) as Interception
}

/** The interceptors of one service. */
export class Interception {
  readonly attachments: Attachment[] = []

  /** The instances whose value has been through this element. */
  readonly covered = new WeakSet<Build>()

  constructor(private readonly point: Point) {}

  attach(attachment: Attachment): void {
    this.attachments.push(attachment)
    this.point.pipeline.insert(element).apply()
    noteChange()
  }

  /** Wraps an instance that was cached before its first interceptor came. */
  refresh(instance: Build): void {
    this.configured()
    if (this.covered.has(instance)) return
    instance.value = this.wrap(instance.value, instance)
    this.covered.add(instance)
  }

  wrap(service: unknown, build: Build): unknown {
    if (isPromise(service)) {
      this.configured()
      return service.then((settled) => this.wrap(settled, build))
    }
    if (isObject(service)) return this.proxy(service, build)
    if (service === undefined || service === null) return service
    return refuse(`The intercepted "${this.point.fullname}"`, 'an object or a function', service, pathOf(build))
  }

  /** Outermost first. */
  private configured(): Attachment[] {
    const priorityOf = ({ interceptor }: Attachment): number => interceptor.options?.priority ?? 0
    return this.attachments
      .filter(({ interceptor }) => {
        if (interceptor.handler ?? interceptor.provider) return true
        if (!interceptor.refused) assertConfigured(this.point, interceptor, pathOf(stack.top))
        return false
      })
      .sort((left, right) => priorityOf(right) - priorityOf(left))
  }

  private handlerFor({ interceptor, context }: Attachment, build: Build): Callable {
    const { handler, provider, options = {} } = interceptor
    if (!provider) return handler as Callable
    const subject = `with() of "${this.point.fullname}"`
    const factory = expectFunction(`The factory from ${subject}`, provider(context.view(build.scope, build)))
    return expectFunction(`The handler from ${subject}`, factory(this.point, options))
  }

  private proxy(target: Bag, build: Build): object {
    const handlers = new Map<Attachment, Callable>()
    const chains = new Map<string, Callable[]>()
    let attachments: Attachment[] = []
    let seen: number

    const update = (): void => {
      attachments = this.configured()
      for (const attachment of attachments) {
        if (!handlers.has(attachment)) handlers.set(attachment, this.handlerFor(attachment, build))
      }
      chains.clear()
      seen = revision
    }

    const chainFor = (method: string): Callable[] => {
      const chain = attachments
        .filter(({ interceptor: { options } }) => options?.include?.includes(method) !== false)
        .filter(({ interceptor: { options } }) => !options?.exclude?.includes(method))
        .map((attachment) => handlers.get(attachment) as Callable)
      chains.set(method, chain)
      return chain
    }

    update()
    return forward(isFunction(target) ? callableShell() : isList(target) ? [] : {}, () => target, {
      invoke: (key, method, self, args) => {
        if (typeof key !== 'string' || method === (Object.prototype as Bag)[key])
          return Reflect.apply(method, self, args)
        if (seen !== revision) update()
        const call = { method: key, args, target, point: this.point, data: {} }
        return runChain(chains.get(key) ?? chainFor(key), call, method, self)
      },
    })
  }
}
