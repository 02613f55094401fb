import { keeperOf } from '../core/build.js'
import { running } from '../core/lineage.js'
import { noteFinished } from '../core/needs.js'
import type { Build } from '../core/records.js'
import { isObject } from '../support/guards.js'
import type { Failure } from '../support/messages.js'
import { DONE, ignore } from '../support/promises.js'
import type { Flight, Keeper } from './keeper.js'
import { owners } from './owners.js'

/** One thing to stop or to close. */
export interface Closer {
  readonly instance: Build
  /** The signals of an instance abort with a `dispose`. A `custom` closer aborts them itself, when that is safe. */
  readonly kind: 'stop' | 'dispose' | 'custom'
  readonly action: () => unknown
  /** The object that it has claimed. */
  object: object | undefined
  /** The container or scope that it closes, which a time limit reaches into. */
  closes: Keeper | undefined
  /** Called if it runs out of time. */
  cutShort: (() => void) | undefined
  outcome: Promise<unknown> | undefined
  /** Two disposals may wait for it, and must see one failure. */
  failure: Failure | undefined
  isDone: boolean
}

/** Runs a closer once, as its service's factory ran: so it may ask the closing container for services. */
export function perform(closer: Closer): Promise<unknown> {
  if (closer.outcome !== undefined) return closer.outcome
  const { instance, kind, object } = closer
  if (object !== undefined) owners.delete(object)
  // Its turn has come, so it counts as unfinished again: what it asks for from here on cannot upset the order.
  if (kind !== 'stop') instance.finishedAt = 0
  const before = running.build
  running.build = instance
  try {
    const result = kind === 'dispose' && instance.signals ? instance.signals.abortWith(closer.action) : closer.action()
    closer.outcome = isObject(result) ? Promise.resolve(result) : DONE
  } catch (error) {
    closer.outcome = Promise.reject(error)
  }
  running.build = before
  return closer.outcome
}

/** Tells a build in flight to give up. Whoever awaits it still gets its rejection, but nobody has to. */
export function abortFlight({ build, landing }: Flight): void {
  landing.catch(ignore)
  build.isAborted = true
  build.signals?.abort()
}

/** For what lands after its keeper has given up on it. Nobody is left to hear of a failure. */
async function closeLate(instance: Build): Promise<void> {
  // The instance may have a second closer to add.
  await DONE
  const { stoppers = [], closers = [] } = keeperOf(instance)
  for (const closer of [...stoppers, ...closers]) if (closer.instance === instance) await perform(closer).catch(ignore)
}

/** Gives an instance a turn in its keeper's disposal. */
export function addTurn(instance: Build, kind: Closer['kind'], action: () => unknown): Closer {
  const keeper = keeperOf(instance)
  const closer = {
    instance,
    kind,
    action,
    object: undefined,
    closes: undefined,
    cutShort: undefined,
    outcome: undefined,
    failure: undefined,
    isDone: false,
  }
  if (kind === 'stop') keeper.stoppers = appended(keeper.stoppers, closer)
  else keeper.closers = appended(keeper.closers, closer)
  keeper.needsClosing = true
  keeper.noteWork()
  if (keeper.state === 'closed') void closeLate(instance)
  return closer
}

function appended(closers: Closer[] | undefined, closer: Closer): Closer[] {
  if (closers === undefined) return [closer]
  closers.push(closer)
  return closers
}

/** Adds a closer for an object that an instance has just got. */
export function addCloser(instance: Build, kind: Closer['kind'], action: () => unknown): Closer {
  // A stand-in gets its object long after its dependents have finished.
  if (instance.finishedAt !== 0) keeperOf(instance).isInOrder = false
  noteFinished(instance)
  instance.hasCloser = true
  return addTurn(instance, kind, action)
}
