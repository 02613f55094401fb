// The ways into a disposal: a call of `dispose()`, and being owned.
import { running } from '../core/lineage.js'
import type { Build } from '../core/records.js'
import { type AbortSignal, isObject, isSignal, type OptionRules, readOptions } from '../support/guards.js'
import { DONE, isLiteral } from '../support/promises.js'
import { addCloser } from './closers.js'
import { type Disposal, disposalOf } from './disposal.js'
import type { Keeper } from './keeper.js'

interface Limits {
  readonly timeout?: number
  readonly signal?: unknown
}

const rules: OptionRules = {
  timeout: ['a number of milliseconds', (value) => typeof value === 'number' && value >= 0],
  // A shutdown hook may pass on the name of the process's signal.
  signal: ['an AbortSignal', (value) => !isObject(value) || isSignal(value)],
}

// Read at each use, since a polyfill may load later. The fallbacks are what compilers use where there is none.
const symbols: { readonly asyncDispose?: symbol; readonly dispose?: symbol; for(key: string): symbol } = Symbol
export const asyncDisposeKey = (): symbol => symbols.asyncDispose ?? symbols.for('Symbol.asyncDispose')
export const disposeKey = (): symbol => symbols.dispose ?? symbols.for('Symbol.dispose')

/** The `Symbol.asyncDispose` method of containers and scopes. */
export function asyncDispose(this: { dispose(): Promise<void> }): Promise<void> {
  return this.dispose()
}

function begin(keeper: Keeper): Disposal | undefined {
  // A running factory may yet give an idle scope something to close.
  if (!keeper.hasWork && running.build === undefined) keeper.markClosed()
  return disposalOf(keeper)
}

function setDeadline({ patience, done }: Disposal, signal: AbortSignal): void {
  const giveUp = (): void => patience.limit(undefined, signal)
  if (signal.aborted) return giveUp()
  signal.addEventListener('abort', giveUp)
  const stopListening = (): void => signal.removeEventListener('abort', giveUp)
  done.then(stopListening, stopListening)
}

async function disposeWithin(keeper: Keeper, options: object): Promise<void> {
  const { timeout, signal }: Limits = readOptions('dispose()', options, rules, true)
  const disposal = begin(keeper)
  if (!disposal) return
  disposal.patience.limit(timeout, undefined)
  if (isSignal(signal)) setDeadline(disposal, signal)
  return disposal.done
}

export function dispose(keeper: Keeper, options?: unknown): Promise<void> {
  // `dispose` gets bound as an event handler, and a socket has a `timeout` too. So only a plain object is options.
  if (isObject(options) && isLiteral(options)) return disposeWithin(keeper, options)
  return begin(keeper)?.done ?? DONE
}

/** Makes a container close with its parent. One that a factory makes closes right after that factory's service. */
export function adopt(keeper: Keeper, maker: Build | undefined): void {
  keeper.noteWork()
  const owner = maker?.owner
  const isMadeByFactory = owner !== undefined && owner.isPending
  if (!isMadeByFactory) return
  keeper.maker = owner
  addCloser(owner, 'dispose', () => dispose(keeper)).closes = keeper
}
