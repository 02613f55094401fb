import type { Scopes } from './scopes.js'
import { Visit } from './visit.js'

/** The parts of Node's sockets, responses and readable streams that are used here. */
export interface Closing {
  readonly destroyed: boolean
  on(event: 'close', listener: () => void): unknown
}

export interface OutgoingStream extends Closing {
  readonly socket: Closing | null | undefined
  readonly writableEnded: boolean
}

export interface SourceStream extends Closing {
  readonly closed?: boolean
  readonly readableEnded?: boolean
  readonly readableFlowing?: boolean | null
  on(event: 'close' | 'end', listener: () => void): unknown
}

/** A visit to a Node server, where events tell when the response is over. */
export class Exchange<Request> extends Visit<Request> {
  /** The stream that feeds the response. */
  source: SourceStream | undefined = undefined
  /** Whether the framework reads the source to its end although the response takes no body. */
  drainsSource = false

  constructor(scopes: Scopes<Request>, request: Request, incoming: { socket?: Closing }, response: OutgoingStream) {
    super(scopes, request)
    // A test's request may lack a socket. If its response does too, no event will come.
    const socket = incoming.socket ?? response.socket
    if (!socket || typeof response.on !== 'function' || response.destroyed || socket.destroyed) {
      this.endSoon()
      return
    }
    const end = (): void => (response.writableEnded && this.source === undefined ? this.endResponse() : this.endSoon())
    response.on('close', end)
    if (response.socket === null) watchQueued(socket, response, end)
  }

  /**
   * Once the response is over, this waits a turn of the event loop. In that turn the framework starts the next hook or
   * handler, or destroys the source.
   */
  override release(): void {
    if (this.isResponding) return super.release()
    setTimeout(() => {
      if (this.holds <= 1) this.holdForSource()
      super.release()
    })
  }

  private endSoon(): void {
    this.hold()
    this.endResponse()
    this.release()
  }

  private holdForSource(): void {
    const { source } = this
    this.source = undefined
    if (source === undefined || !this.isRunning(source)) return
    const stopped = new Promise<void>((resolve) => {
      source.on('close', resolve)
      source.on('end', resolve)
    })
    void this.track(stopped)
  }

  /** A generator behind a destroyed stream runs on to its next `yield`, and then through its `finally` blocks. */
  private isRunning(source: SourceStream): boolean {
    if (source.destroyed) return source.closed === false
    return this.drainsSource && source.readableFlowing === true && source.readableEnded === false
  }
}

/** For each connection, what to call for the responses that wait behind another. */
const queues = new WeakMap<Closing, Set<() => void>>()

/** A pipelined response gets no `close` event if the connection is lost before its turn. */
function watchQueued(socket: Closing, response: Closing, end: () => void): void {
  const queue = queues.get(socket) ?? new Set()
  if (!queues.has(socket)) {
    queues.set(socket, queue)
    socket.on('close', () => queue.forEach((endQueued) => endQueued()))
  }
  queue.add(end)
  response.on('close', () => queue.delete(end))
}
