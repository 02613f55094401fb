// Ends a Node stream, and waits until what it was given is safe.
import { isFunction } from '../support/guards.js'
import { waitAtMost } from '../support/timers.js'

export interface Stream {
  readonly fd?: unknown
  readonly destroyed: boolean
  readonly errored: Error | null | undefined
  readonly bytesRead: number
  readonly writableLength: number
  readonly writableEnded?: boolean
  readonly writableFinished?: boolean
  readonly readableLength: number
  readonly readableFlowing?: boolean | null
  readonly readableEnded?: boolean
  readonly _readableState?: { readonly pipes?: Stream[] }
  readonly _transform?: unknown
  readonly unref?: unknown
  /** In a file's read stream it is a position. */
  readonly end?: unknown
  on(event: string, listener: () => void): unknown
  listenerCount(event: string): number
  resume(): unknown
  destroy(): unknown
}

const MOST_LINGERING_SECONDS = 10

export const isTransform = (stream: Stream): boolean => isFunction(stream._transform)

export const isSocket = (stream: Stream): boolean => isFunction(stream.unref)

export const destinationsOf = (stream: Stream): Stream[] => stream._readableState?.pipes ?? []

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

/** What a transform was given is safe only when its reader has had it all. A reader that has paused gets a second. */
async function drain(transform: Stream): Promise<void> {
  const ended = eventOf(transform, 'end')
  discardUnread(transform)
  while (!transform.readableEnded && !transform.destroyed && !transform.errored) {
    const { readableLength, writableLength } = transform
    await waitAtMost(1000, ended)
    const hasMoved = transform.readableLength !== readableLength || transform.writableLength !== writableLength
    const isComputing = readableLength === 0 && writableLength > 0
    const hasLiveReader = transform.readableFlowing || destinationsOf(transform).length > 0
    if (!hasMoved && !isComputing && !hasLiveReader) return
  }
}

export async function flush(stream: Stream): Promise<void> {
  if (!isFunction(stream.end) || stream.destroyed || stream.errored) return
  if (!stream.writableEnded) stream.end()
  if (isTransform(stream)) return drain(stream)
  if (!stream.writableFinished) await eventOf(stream, 'finish')
  if (isSocket(stream)) await linger(stream)
}

/** A transform's failure is its reader's to hear: a decoder fails whenever its input was cut short. */
export function throwFailureOf(stream: Stream): void {
  const { errored } = stream
  if (errored && errored.name !== 'AbortError' && !isTransform(stream)) throw errored
}
