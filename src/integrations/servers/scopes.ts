import { isThenable, type OpenScope, type Settings } from './arguments.js'
import type { Visit } from './visit.js'

export const DISPOSAL_FAILED = 'The scope of a request failed to close.'

export const logToConsole = (error: unknown): void => console.error(DISPOSAL_FAILED, error)

/** Opens and closes the scopes of one server, and counts the requests that it is not done with. */
export class Scopes<Request> {
  private unfinished = 0
  private readonly waiting: (() => void)[] = []

  constructor(
    private readonly settings: Settings<Request>,
    private readonly log: (error: unknown, request: Request) => void,
  ) {}

  /** Counts a request, which then needs one `close`, whether or not it gets a scope. */
  begin(): void {
    this.unfinished++
  }

  /** Gives a promise only if the values function does. */
  open(request: Request, rest: unknown[] | undefined): OpenScope | Promise<OpenScope> {
    const { app, values } = this.settings
    const given = rest === undefined ? values?.(request) : values?.(request, ...rest)
    return isThenable(given)
      ? Promise.resolve(given).then((settled) => app.createScope(settled))
      : app.createScope(given)
  }

  close(visit: Visit<Request>): void {
    if (visit.scope === undefined) return this.finish(visit)
    visit.scope.dispose().then(
      () => this.finish(visit),
      (error: unknown) => this.report(error, visit),
    )
  }

  readonly idle = (): Promise<void> =>
    this.unfinished === 0 ? Promise.resolve() : new Promise((resolve) => this.waiting.push(resolve))

  private finish(visit: Visit<Request>): void {
    visit.onClosed?.()
    this.unfinished--
    if (this.unfinished > 0 || this.waiting.length === 0) return
    for (const resolve of this.waiting.splice(0)) resolve()
  }

  private async report(error: unknown, visit: Visit<Request>): Promise<void> {
    const { onError = this.log } = this.settings
    try {
      await onError(error, visit.request)
    } catch (failure) {
      // Nobody awaits this, so a rejection would end the process.
      this.log(new AggregateError([error, failure], 'onError failed too.'), visit.request)
    } finally {
      this.finish(visit)
    }
  }
}
