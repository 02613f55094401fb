import { running } from '../core/lineage.js'
import type { Build, Signals } from '../core/records.js'
import type { StartRun } from '../start/start-run.js'
import { Chain, type Link } from '../support/chain.js'
import { ignore } from '../support/promises.js'
import type { Closer } from './closers.js'
import type { Disposal } from './disposal.js'
import { lendPromisedValues, type Loan } from './owners.js'

/** A build whose promise has yet to settle. */
export interface Flight {
  readonly build: Build
  /** Settles once the build has its value, and whatever closes that. */
  readonly landing: Promise<unknown>
}

/** What one container or scope has to stop, wait for and close. */
export class Keeper {
  state: 'open' | 'closing' | 'closed' = 'open'
  /** If false, ask `isOpenTo`. */
  isSurelyOpen: boolean
  /** Whether its instances have finished in an order that has dependencies first. */
  isInOrder = true
  /** False for a scope that has never had anything to stop, abort or close. */
  needsClosing: boolean
  stoppers: Closer[] | undefined
  closers: Closer[] | undefined
  /** The signals of prototypes that no instance holds. */
  signals: Signals | undefined
  flights: Chain<Flight> | undefined
  /** Owned containers, and the scopes that have work. The other scopes are not referenced, so they can be collected. */
  children: Chain<Keeper> | undefined
  /** Keepers that close together with this one, in one order: those of its namespaces. */
  parts: Keeper[] | undefined
  disposal: Disposal | undefined
  starting: StartRun | undefined
  loan: Loan | undefined
  /** For an owned container that a factory made: the instance whose closer closes it. */
  maker: Build | undefined
  /** Its place among its parent's children. */
  #listing: Link<Keeper> | undefined

  /** `parent` is what a scope or an owned container closes with. */
  constructor(
    readonly parent?: Keeper,
    readonly isScope = false,
  ) {
    // A parent does not know its idle scopes, so it cannot tell them that it closes. A request checks its container.
    this.isSurelyOpen = parent === undefined || (isScope && !parent.isScope)
    this.needsClosing = !isScope
  }

  get hasFlightsOrChildren(): boolean {
    return this.flights?.isEmpty === false || this.children?.isEmpty === false
  }

  get hasWork(): boolean {
    return this.state !== 'closed' && (this.needsClosing || this.hasFlightsOrChildren)
  }

  get isOpen(): boolean {
    return this.state === 'open' && (this.parent === undefined || this.parent.isOpen)
  }

  /** While it is closing, only builds in flight and disposers are served. */
  isOpenTo(from: Build | undefined): boolean {
    if (this.state === 'closed') return false
    if (this.state === 'closing' && from === undefined && running.build === undefined) return false
    return this.parent === undefined || this.parent.isOpenTo(from)
  }

  /** Has disposal wait for a build, until `land` is called. */
  expect(flight: Flight): Link<Flight> {
    const { build, landing } = flight
    if (build.scope !== undefined) lendPromisedValues(build.scope)
    // What begins this late may be aborted at once, with nobody left to hear of it.
    if (build.isAborted || !this.isOpen) landing.catch(ignore)
    this.flights ??= new Chain()
    this.noteWork()
    return this.flights.add(flight)
  }

  land(link: Link<Flight>): void {
    this.flights?.remove(link)
    this.noteRest()
  }

  addPart(part: Keeper): void {
    this.parts ??= []
    this.parts.push(part)
    this.noteWork()
  }

  /** Call when it gains work. */
  noteWork(): void {
    const { parent } = this
    if (this.disposal !== undefined) this.disposal.hasNewWork = true
    if (parent === undefined || this.#listing !== undefined || this.state === 'closed') return
    parent.children ??= new Chain()
    this.#listing = parent.children.add(this)
    parent.noteWork()
  }

  /** Call after it has lost work. */
  noteRest(): void {
    if (this.#listing === undefined || this.hasWork) return
    this.parent?.children?.remove(this.#listing)
    this.#listing = undefined
    this.parent?.noteRest()
  }

  markClosed(): void {
    this.state = 'closed'
    this.isSurelyOpen = false
    this.stoppers = undefined
    this.closers = undefined
    this.flights = undefined
    this.disposal = undefined
    if (this.loan !== undefined) this.loan.isOver = true
    this.starting?.noteClosed()
    this.noteRest()
  }

  /** Itself and its parts, at any depth. */
  withParts(): Keeper[] {
    if (this.parts === undefined) return [this]
    const all = new Set<Keeper>([this])
    for (const { parts = [] } of all) for (const part of parts) all.add(part)
    return [...all]
  }
}

export const childrenOf = (keepers: Keeper[]): Keeper[] => keepers.flatMap(({ children }) => children?.items() ?? [])

export const flightsOf = (keepers: Keeper[]): Flight[] => keepers.flatMap(({ flights }) => flights?.items() ?? [])
