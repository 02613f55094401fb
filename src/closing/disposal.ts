// The steps of docs/disposal.md.
import { aggregate, type Failure } from '../support/messages.js'
import { DONE } from '../support/promises.js'
import { abortFlight, type Closer, perform } from './closers.js'
import { childrenOf, flightsOf, type Keeper } from './keeper.js'
import { inClosingOrder } from './order.js'
import { errorFor, Patience, type Trouble } from './patience.js'

/** One closing of a keeper and its parts. */
export interface Disposal {
  readonly keeper: Keeper
  readonly patience: Patience
  readonly failures: Failure[]
  /** Set when a keeper gains something to stop, wait for or close, as when a disposer builds a service. */
  hasNewWork: boolean
  done: Promise<void>
}

/** One disposal, from the call of `dispose()` to its end. */
async function close(disposal: Disposal): Promise<void> {
  const { keeper, failures } = disposal
  const isStopping = hasStoppers(keeper)
  if (!isStopping) beginClosing(disposal)
  // Lets a factory that called dispose() finish first.
  await DONE

  // 1. Every `stop` runs, while all is still open.
  if (isStopping) await stopAll(keeper, disposal)

  let closers: Closer[] = []
  do {
    disposal.hasNewWork = false
    // 2. Nothing more comes in, and the builds in flight are aborted.
    const keepers = beginClosing(disposal)
    if (hasMoreThanClosers(keeper)) {
      await awaitPartsClosingAlone(disposal)
      await stopOwn(keepers, disposal)
      // 3. Scopes and owned children close.
      for (const siblings of inBatches(childrenOf(keepers).filter(({ maker }) => !maker))) {
        await Promise.all(siblings.map((child) => closeChild(child, disposal)))
      }
      // 4. The builds in flight land.
      await awaitFlights(keepers, disposal)
      if (disposal.hasNewWork) continue
    }
    // 5. The instances close, dependents first.
    closers = takeClosers(keepers, closers)
    while (closers.length > 0 && !disposal.hasNewWork) {
      const closer = closers.pop() as Closer
      noteEnd(closer, await runCloser(closer, disposal), disposal)
    }
  } while (disposal.hasNewWork)

  for (const part of keeper.withParts()) part.markClosed()
  if (failures.length > 0) throw aggregate('dispose', [...new Set(failures)])
}

/** Begins a keeper's disposal, or finds the one that it has. A namespace that closes with its parent has none. */
export function disposalOf(keeper: Keeper): Disposal | undefined {
  if (keeper.disposal !== undefined) return keeper.disposal.keeper === keeper ? keeper.disposal : undefined
  if (keeper.state !== 'open') return undefined
  const disposal = { keeper, patience: new Patience(), failures: [], hasNewWork: false, done: DONE }
  keeper.disposal = disposal
  keeper.needsClosing = true
  disposal.done = close(disposal)
  return disposal
}

const hasMoreThanClosers = (keeper: Keeper): boolean =>
  keeper.stoppers !== undefined || keeper.parts !== undefined || keeper.hasFlightsOrChildren

function hasStoppers(keeper: Keeper): boolean {
  if (!hasMoreThanClosers(keeper)) return false
  const keepers = keeper.withParts()
  return (
    keepers.some(({ stoppers }) => stoppers?.some(({ isDone }) => !isDone)) || childrenOf(keepers).some(hasStoppers)
  )
}

/** The newest first. Scopes that follow each other form one batch, and an owned container is a batch by itself. */
function inBatches(children: Keeper[]): Keeper[][] {
  const batches: Keeper[][] = []
  for (const child of children.reverse()) {
    const batch = batches.at(-1)
    if (child.isScope && batch?.[0]?.isScope) batch.push(child)
    else batches.push([child])
  }
  return batches
}

async function stopAll(keeper: Keeper, disposal: Disposal): Promise<void> {
  // Scopes that open from now on do not count, for they might never end.
  for (const siblings of inBatches(childrenOf(keeper.withParts()))) {
    await Promise.all(siblings.map((child) => stopAll(child, disposal)))
  }
  // A service may be built while another is stopping.
  let hasStopped = true
  while (hasStopped) hasStopped = await stopOwn(keeper.withParts(), disposal)
}

/** Resolves to whether there was anything to stop. */
async function stopOwn(keepers: Keeper[], disposal: Disposal): Promise<boolean> {
  const stoppers = inClosingOrder(keepers.flatMap(({ stoppers = [] }) => stoppers))
  for (const stopper of stoppers.reverse()) noteEnd(stopper, await runCloser(stopper, disposal), disposal)
  return stoppers.length > 0
}

/** Returns the keepers that are this disposal's to close. */
function beginClosing(disposal: Disposal): Keeper[] {
  const keepers = []
  for (const keeper of disposal.keeper.withParts()) {
    const closesAlone = keeper.disposal !== undefined && keeper.disposal !== disposal
    if (closesAlone || keeper.state === 'closed') continue
    keepers.push(keeper)
    const wasOpen = keeper.state === 'open'
    keeper.disposal = disposal
    keeper.state = 'closing'
    keeper.isSurelyOpen = false
    if (wasOpen && keeper.hasFlightsOrChildren) abortFlights([keeper])
  }
  return keepers
}

function abortFlights(keepers: Keeper[]): void {
  flightsOf(keepers).forEach(abortFlight)
  for (const child of childrenOf(keepers)) abortFlights(child.withParts())
}

/** A namespace that was closing by itself reports to its own caller. */
async function awaitPartsClosingAlone(disposal: Disposal): Promise<void> {
  for (const { disposal: other } of disposal.keeper.withParts()) {
    if (other && other !== disposal) await disposal.patience.wait(other.done, other.patience)
  }
}

async function closeChild(child: Keeper, { patience, failures }: Disposal): Promise<void> {
  const other = disposalOf(child)
  if (!other) return
  await patience.wait(other.done, other.patience)
  for (const failure of other.failures) failures.push(failure)
}

/** They share one wait, since they run side by side. */
async function awaitFlights(keepers: Keeper[], { patience, failures }: Disposal): Promise<void> {
  const flights = new Set(flightsOf(keepers))
  if (flights.size === 0) return
  flights.forEach(abortFlight)
  const overrun = await patience.wait(Promise.allSettled([...flights].map(({ landing }) => landing)))
  if (!overrun) return
  for (const { build } of new Set(flightsOf(keepers))) {
    failures.push([build.definition.fullname, errorFor(build.definition.fullname, overrun)])
  }
  for (const keeper of keepers) keeper.flights = undefined
}

/** Adds the keepers' new closers to those that are waiting, to be run from the end. */
function takeClosers(keepers: Keeper[], waiting: Closer[]): Closer[] {
  let isInOrder = true
  const fresh: Closer[] = []
  for (const keeper of keepers) {
    keeper.signals?.abort()
    if (!keeper.isInOrder) isInOrder = false
    for (const closer of keeper.closers ?? []) fresh.push(closer)
    keeper.closers = undefined
    keeper.isInOrder = true
  }
  // What a disposer has built goes first, unless something that is still open has come to need it.
  if (!isInOrder) return inClosingOrder(waiting.concat(fresh))
  for (const closer of keepers.length > 1 ? inClosingOrder(fresh) : fresh) waiting.push(closer)
  return waiting
}

/** Runs one `stop` or disposer, and waits for it. */
function runCloser(closer: Closer, { patience }: Disposal): Promise<Trouble | undefined> | undefined {
  if (closer.isDone) return undefined
  const outcome = perform(closer)
  // What is called after the deadline has had no time yet, so it is left to finish.
  if (patience.hasRunOut) closer.cutShort = undefined
  return outcome === DONE ? undefined : patience.wait(outcome, closer.closes?.disposal?.patience)
}

function noteEnd(closer: Closer, trouble: Trouble | undefined, { failures }: Disposal): void {
  closer.isDone = true
  if (trouble === undefined) return
  if (trouble.overrun) closer.cutShort?.()
  const name = closer.instance.definition.fullname
  closer.failure ??= [name, errorFor(name, trouble)]
  failures.push(closer.failure)
}
