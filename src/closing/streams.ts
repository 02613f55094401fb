// Node's streams, known by their shape. Their own `Symbol.asyncDispose` destroys them, with all that is unwritten.
import type { Build } from '../core/records.js'
import { isFunction } from '../support/guards.js'
import { ignore } from '../support/promises.js'
import { addCloser, type Closer } from './closers.js'
import { asyncDisposeKey } from './dispose.js'

interface Stream {
  readonly fd?: unknown
  readonly destroyed: boolean
  readonly errored: Error | null | undefined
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

function flush(stream: Stream): Promise<void> {
  return new Promise((resolve) => {
    // What a transform has been given is safe only when its reader has had all the output.
    const isTransform = isFunction(stream._transform)
    const isFlushed = isTransform ? stream.readableEnded : stream.writableFinished
    if (!isFunction(stream.end) || isFlushed || stream.destroyed || stream.errored) return resolve()
    for (const event of [isTransform ? 'end' : 'finish', 'error', 'close']) stream.on(event, resolve)
    if (isTransform && stream.listenerCount('data') + stream.listenerCount('readable') === 0) stream.resume()
    stream.end()
  })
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
    if (stream.errored && stream.errored.name !== 'AbortError') throw stream.errored
  })
  // A peer that has stopped reading would keep the process alive. A file is left to finish its writes.
  if (isFunction(stream.unref)) closer.cutShort = () => stream.destroy()
  return closer
}
