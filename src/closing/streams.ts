// Node's streams, known by their shape. Their own `Symbol.asyncDispose` destroys them, with all that is unwritten.
import { keeperOf } from '../core/build.js'
import type { Build } from '../core/records.js'
import { ignore } from '../support/promises.js'
import { addCloser, type Closer } from './closers.js'
import { asyncDisposeKey } from './dispose.js'
import { destinationsOf, flush, isSocket, isTransform, type Stream, throwFailureOf } from './flush.js'
import type { Keeper } from './keeper.js'

type Close = () => Promise<void>

const { process } = globalThis as { process?: { stdout: unknown; stderr: unknown } }

/** A keeper's open transforms, each with the closing of the streams that wait for it. */
const transforms = new WeakMap<Keeper, Map<Stream, Close[]>>()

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

function feeds(source: Stream, target: Stream): boolean {
  const downstream = new Set([source])
  for (const stream of downstream) for (const next of destinationsOf(stream)) downstream.add(next)
  return downstream.has(target)
}

/** `release` is the stream's own method, which waits until its file or socket is released. */
export function addStreamCloser(instance: Build, stream: Stream, release: () => unknown): Closer {
  const open = transforms.get(keeperOf(instance)) ?? new Map<Stream, Close[]>()
  transforms.set(keeperOf(instance), open)
  const followers: Close[] = []
  if (isTransform(stream)) open.set(stream, followers)

  const close: Close = async () => {
    open.delete(stream)
    // A transform that is piped into it has more to write, so it closes right after that one.
    for (const [source, waiting] of open) if (feeds(source, stream)) return void waiting.push(close)
    stream.on('error', ignore)
    await flush(stream)
    stream.destroy()
    instance.signals?.abort()
    // It takes an early end for a failure. A real one is in `errored`.
    await Promise.resolve(release()).catch(ignore)
    await Promise.all(followers.map((next) => next()))
    throwFailureOf(stream)
  }
  const closer = addCloser(instance, 'custom', close)
  // A peer that has stopped reading would keep the process alive. A file is left to finish its writes.
  if (isSocket(stream)) closer.cutShort = () => stream.destroy()
  return closer
}
