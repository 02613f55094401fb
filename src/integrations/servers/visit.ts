import { ArgumentError } from '../../index.js'
import { expectFunction, type OpenScope } from './arguments.js'
import type { Scopes } from './scopes.js'

/** One request, on any server. Its scope closes once, when the response is over and no work holds it. */
export class Visit<Request> {
  scope: OpenScope | undefined = undefined
  isOpen = true
  isResponding = true
  /** Whether the values function has been called. It may have failed, or may still be running. */
  hasAskedForValues = false
  /** Called when the disposers have finished and their failure has been reported. */
  onClosed: (() => void) | undefined = undefined
  protected holds = 0

  constructor(
    private readonly scopes: Scopes<Request>,
    readonly request: Request,
  ) {
    scopes.begin()
  }

  /** Opens the scope. It gives a promise only if the values function does, which gets `rest` after the request. */
  open(rest?: unknown[]): Promise<void> | undefined {
    this.hasAskedForValues = true
    const opened = this.scopes.open(this.request, rest)
    if (opened instanceof Promise) return this.track(opened.then((scope) => void (this.scope = scope)))
    this.scope = opened
    return undefined
  }

  hold(): void {
    this.holds++
  }

  release(): void {
    this.holds--
    this.closeIfDone()
  }

  /** Holds the scope until the work has settled. */
  track<Result>(work: Promise<Result>): Promise<Result> {
    const release = (): void => this.release()
    this.hold()
    work.then(release, release)
    return work
  }

  /** Says that the response has ended, has lost its client, or needs nothing more than what holds the scope. */
  endResponse(): void {
    this.isResponding = false
    this.closeIfDone()
  }

  /** A promise of the closing, for a platform's `waitUntil`. It never rejects. */
  closing(): Promise<void> {
    return new Promise((resolve) => (this.onClosed = resolve))
  }

  private closeIfDone(): void {
    if (this.isResponding || this.holds > 0 || !this.isOpen) return
    this.isOpen = false
    this.scopes.close(this)
  }
}

/** The `keepOpen` of every adapter. `subject` names what its caller passes to identify the request. */
export async function keepOpen<Request, Result>(
  visit: Visit<Request> | null | undefined,
  work: () => Result | PromiseLike<Result>,
  subject = 'a request',
): Promise<Result> {
  if (!visit?.isOpen) throw new ArgumentError(`keepOpen needs ${subject} whose scope is open.`)
  expectFunction('The work of keepOpen', work)
  visit.hold()
  try {
    return await work()
  } finally {
    visit.release()
  }
}
