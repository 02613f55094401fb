// Node's streams, known by their shape. Their own `Symbol.asyncDispose` destroys them, with all that is unwritten.
import type { Build } from '../core/records.js'
import { isFunction } from '../support/guards.js'
import { ignore } from '../support/promises.js'
import { waitAtMost } from '../support/timers.js'
import { addCloser, type Closer } from './closers.js'
import { asyncDisposeKey } from './dispose.js'

export interface Stream {
  readonly fd?: unknown
  readonly destroyed: boolean
  readonly errored: Error | null | undefined
  readonly bytesRead?: number
  readonly writableEnded?: boolean
  readonly writableFinished?: boolean
  readonly readableEnded?: boolean
  /** Only a transform has it. */
  readonly _transform?: unknown
  /** Only a socket or a pipe has it. */
  readonly unref?: unknown
  on(event: string, listener: () => void): unknown
  listenerCount(event: string): number
  resume(): unknown
  /** In a file's read stream it is a position. */
  readonly end?: unknown
  destroy(): unknown
}

/** A socket's peer has to close, or to send more, within each of so many seconds. */
const MOST_LINGERING_SECONDS = 10

const { process } = globalThis as { process?: { stdout: unknown; stderr: unknown } }

/** Whether it has the `Symbol.asyncDispose` of Node's stream classes. A subclass that wrote its own knows better. */
export function isStream(value: object): value is Stream {
  if (!('pipe' in value)) return false
  let holder: object | null = value
  while (holder && !Object.hasOwn(holder, asyncDisposeKey())) holder = Object.getPrototypeOf(holder) as object | null
  return holder !== null && Object.hasOwn(holder, 'pipe') && Object.hasOwn(holder, '_destroy')
}

/** In a worker thread they have no file descriptor. */
export const isStandardStream = (stream: Stream): boolean =>
  stream.fd === 0 || stream.fd === 1 || stream.fd === 2 || stream === process?.stdout || stream === process?.stderr

const eventOf = (stream: Stream, event: string): Promise<void> =>
  new Promise((resolve) => {
    for (const name of [event, 'error', 'close']) stream.on(name, resolve)
  })

function discardUnread(stream: Stream): void {
  if (stream.listenerCount('data') + stream.listenerCount('readable') === 0) stream.resume()
}

/** An answer to a destroyed socket resets the connection, and the peer loses what it had yet to read. */
async function linger(socket: Stream): Promise<void> {
  const closed = eventOf(socket, 'close')
  discardUnread(socket)
  for (let second = 0; second < MOST_LINGERING_SECONDS && !socket.destroyed; second++) {
    const { bytesRead } = socket
    await waitAtMost(1000, closed)
    if (socket.bytesRead === bytesRead) return
  }
}

/** Ends a writable stream, and waits until what it was given is safe. */
export async function flush(stream: Stream): Promise<void> {
  if (!isFunction(stream.end) || stream.destroyed || stream.errored) return
  // What a transform has been given is safe only when its reader has had all the output.
  const isTransform = isFunction(stream._transform)
  if (!(isTransform ? stream.readableEnded : stream.writableFinished)) {
    const flushed = eventOf(stream, isTransform ? 'end' : 'finish')
    if (isTransform) discardUnread(stream)
    stream.end()
    await flushed
  }
  if (stream.bytesRead !== undefined) await linger(stream)
}

export function throwFailureOf({ errored }: Stream): void {
  if (errored && errored.name !== 'AbortError') throw errored
}

/** `close` is the stream's own method, which waits until its file or socket is released. */
export function addStreamCloser(instance: Build, stream: Stream, close: () => unknown): Closer {
  const closer = addCloser(instance, 'flush', async () => {
    stream.on('error', ignore)
    await flush(stream)
    stream.destroy()
    instance.signals?.abort()
    // It takes an early end for a failure. A real one is in `errored`.
    await Promise.resolve(close()).catch(ignore)
    throwFailureOf(stream)
  })
  // A peer that has stopped reading would keep the process alive. A file is left to finish its writes.
  if (isFunction(stream.unref)) closer.cutShort = () => stream.destroy()
  return closer
}
