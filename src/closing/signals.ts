// Each build has a signal of its own, so that it can abort alone and its listeners do not pile up with others'.
import { keeperOf } from '../core/build.js'
import { lineageOf } from '../core/lineage.js'
import { isSpent } from '../core/needs.js'
import type { Build, Signals } from '../core/records.js'
import { type Bag, isFunction, isObject } from '../support/guards.js'
import { disposedError } from '../support/messages.js'
import { ignore } from '../support/promises.js'
import { hasDoubled, isTimeToSweep } from '../support/sweeps.js'
import { addTurn } from './closers.js'
import { flush, type Stream, throwFailureOf } from './flush.js'
import type { Keeper } from './keeper.js'
import { LooseSignal } from './loose-signal.js'
import { isStream } from './streams.js'

const signalsOfBuilds = new WeakMap<Build, unknown>()

/** A prototype's build, and so its signal, lives as long as its result. `AbortSignal.any` does not keep its sources. */
const buildsOfResults = new WeakMap<object, Build>()

/** Why the signals of a build, or else of a keeper, abort. */
function reasonFor(keeper: Keeper, build?: Build): unknown {
  const halt = keeper.isOpen ? build?.task?.run.halt : undefined
  return halt ? halt.reason : disposedError('go on')
}

/** The signals that abort with a build or with a keeper. After that, the holder begins a new group. */
class SignalGroup implements Signals {
  service: unknown = undefined
  members: LooseSignal[] = []

  constructor(
    private readonly keeper: Keeper,
    private readonly build?: Build,
  ) {}

  add(signal: LooseSignal): void {
    this.members.push(signal)
    if (isTimeToSweep(this.members.length)) this.members = this.members.filter(({ isAlive }) => isAlive)
  }

  abort(): void {
    const holder = this.build ?? this.keeper
    holder.signals = undefined
    // A socket or a child process reports the abort as an event, which ends the process if nobody listens.
    const { on, emit } = (this.service ?? {}) as Bag
    if (isFunction(on) && isFunction(emit)) on.call(this.service, 'error', ignore)
    const reason = reasonFor(this.keeper, this.build)
    for (const signal of this.members) signal.abort(reason)
  }

  keepWith(result: unknown): void {
    const { build } = this
    if (build && build.owner !== build && isObject(result)) buildsOfResults.set(result, build)
  }

  abortWith(disposer: () => unknown): unknown {
    const { service } = this
    if (isObject(service) && isStream(service) && isFunction(service.end)) return this.abortAfter(disposer, service)
    this.abort()
    return disposer()
  }

  /** The abort would destroy a writable stream that has the signal, so the disposer gets to end it first. */
  private async abortAfter(disposer: () => unknown, stream: Stream): Promise<void> {
    try {
      await disposer()
      if (stream.writableEnded) await flush(stream)
    } finally {
      this.abort()
    }
    throwFailureOf(stream)
  }
}

function groupOfKeeper(keeper: Keeper): SignalGroup {
  keeper.signals ??= new SignalGroup(keeper)
  keeper.needsClosing = true
  keeper.noteWork()
  return keeper.signals as SignalGroup
}

/** A signal must not keep every instance that fails or expires. Such a one gives up its turn, and its keeper takes over. */
function sweepTurns(keeper: Keeper): void {
  const { closers = [] } = keeper
  if (!hasDoubled(closers.length)) return
  for (const { instance } of closers.filter(({ instance }) => isSpent(instance))) {
    for (const signal of (instance.signals as SignalGroup | undefined)?.members ?? []) groupOfKeeper(keeper).add(signal)
    instance.signals = undefined
  }
  keeper.closers = closers.filter(({ instance }) => !isSpent(instance))
}

function groupOfBuild(build: Build): SignalGroup {
  if (build.signals) return build.signals as SignalGroup
  const keeper = keeperOf(build)
  const group = new SignalGroup(keeper, build)
  if (build.owner === build) {
    sweepTurns(keeper)
    // It needs a turn even if it gets no service to close. Its place follows only when it has finished.
    addTurn(build, 'custom', () => {
      if (group.service === undefined) group.abort()
    })
    keeper.isInOrder = false
  }
  build.signals = group
  return group
}

/** Whether a build asks too late for a live signal. */
function isGivenUp(build: Build, keeper: Keeper): boolean {
  if (build.isAborted || !keeper.isOpenTo(build)) return true
  if (build.open === 0) return false
  const run = build.task?.run
  if (run?.halt && run.isBuildingIn(keeper)) return true
  // What a disposer builds is still wanted, and so is a singleton that an aborted scope was the first to ask for.
  return lineageOf(build).some((above) => above.isAborted && (above.owner === build.owner || !keeper.isOpen))
}

function createSignal(build: Build): unknown {
  const keeper = keeperOf(build)
  const { loose, signal } = LooseSignal.create()
  if (isGivenUp(build, keeper)) {
    build.isAborted = true
    loose.abort(reasonFor(keeper, build))
    return signal
  }
  // A prototype's signal also aborts with the builds that it is a part of, and at its owner's turn.
  const { owner } = build
  const hasTurn = owner?.keeper === keeper
  const holders = new Set(lineageOf(build).filter((above) => above.owner === owner && keeperOf(above) === keeper))
  if (hasTurn) holders.add(owner)
  else groupOfKeeper(keeper).add(loose)
  for (const holder of holders) groupOfBuild(holder).add(loose)
  return signal
}

export function signalFor(build: Build): unknown {
  if (!signalsOfBuilds.has(build)) signalsOfBuilds.set(build, createSignal(build))
  return signalsOfBuilds.get(build)
}
