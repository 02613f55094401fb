import { isThenable, type Settings } from './arguments.js'
import { type Closing, Exchange, type OutgoingStream, type SourceStream } from './exchange.js'
import { logToConsole, Scopes } from './scopes.js'
import type { ScopeControls } from './types.js'
import { keepOpen } from './visit.js'

export interface Incoming {
  socket?: Closing
}

export interface Outgoing extends OutgoingStream {
  on(event: 'close', listener: () => void): unknown
  on(event: 'pipe', listener: (source: SourceStream) => void): unknown
}

/** Express and Koa read a failure of `undefined` as a success. */
export const withReason = (error: unknown): unknown =>
  error || new Error('A scoped handler or its values function failed without a reason.')

/** Runs wrapped `(request, response)` handlers. Those of one request share its scope. */
export class Exchanges<Request extends Incoming> {
  readonly controls: ScopeControls<Request>
  private readonly scopes: Scopes<Request>
  private readonly key = Symbol('exchange')

  constructor(settings: Settings<Request>) {
    this.scopes = new Scopes(settings, logToConsole)
    this.controls = {
      keepOpen: (request, work) => keepOpen(this.find(request), work),
      idle: this.scopes.idle,
    }
  }

  /** Calls `work` with the scope. If either has to wait, the result is a real promise, which holds the scope. */
  run(request: Request, response: Outgoing, work: (scope: unknown) => unknown, valuesRest?: unknown[]): unknown {
    const found = this.find(request)
    // An earlier scope has closed if the client left while no scoped handler was running.
    const exchange = found?.isOpen && found.scope !== undefined ? found : this.begin(request, response)
    const opening = exchange === found ? undefined : exchange.open(valuesRest)
    const result = opening ? opening.then(() => work(exchange.scope)) : work(exchange.scope)
    return isThenable(result) ? exchange.track(Promise.resolve(result)) : result
  }

  /** Whether the values function has been called for this request, and no scope has come of it. */
  wasRefused(request: Request): boolean {
    const exchange = this.find(request)
    return exchange !== undefined && exchange.scope === undefined
  }

  private find(request: Request | undefined): Exchange<Request> | undefined {
    return (request as Record<symbol, Exchange<Request>> | undefined)?.[this.key]
  }

  private begin(request: Request, response: Outgoing): Exchange<Request> {
    const exchange = new Exchange(this.scopes, request, request, response)
    ;(request as Record<symbol, unknown>)[this.key] = exchange
    // A test's response may have no events.
    response.on?.('pipe', (source) => (exchange.source = source))
    return exchange
  }
}
