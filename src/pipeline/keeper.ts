import { type Build, evict, type Slot } from './build.js'
import { stack } from './stack.js'

/** What a disposer or a factory threw, and whose it was. */
export type Failure = [fullname: string, error: unknown]

/** What one container or scope has to close. */
export class Keeper {
  state: 'open' | 'closing' | 'closed' = 'open'
  closing: Promise<Failure[]> | undefined = undefined
  /** The instances with something to close, also those that were reset or replaced since. */
  closable: Build[] | undefined = undefined
  inFlight: Set<Promise<unknown>> | undefined = undefined
  /** The scopes that have something to close. The others are not referenced, so they can be collected. */
  scopes: Set<Keeper> | undefined = undefined
  /** Keepers that close together with this one, in one order: those of its namespaces. */
  parts: Keeper[] | undefined = undefined
  /** A container's finished instances. A scope has no need to list its own. */
  built: Build[] | undefined = undefined

  /** For a scope, `parent` is what it was opened from. */
  constructor(readonly parent?: Keeper) {}

  get busy(): boolean {
    const count = (this.closable?.length ?? 0) + (this.inFlight?.size ?? 0) + (this.scopes?.size ?? 0)
    return count > 0 || this.closing !== undefined
  }

  /** While it is closing, only builds in flight and disposers are served. */
  isOpenTo(from: Build | undefined): boolean {
    const open = this.state === 'open' || (this.state === 'closing' && (from ?? stack.top) !== undefined)
    return open && (this.parent === undefined || this.parent.isOpenTo(from))
  }

  /** Takes instances out of their caches. Those with something to close stay in `closable`. */
  evict(matches: (instance: Build) => boolean): void {
    this.built = this.built?.filter((instance) => {
      if (!matches(instance)) return true
      evict(instance)
      return false
    })
  }

  /** Call after anything that may change `busy`. */
  report(): void {
    const { parent } = this
    if (!parent) return
    if (this.busy) (parent.scopes ??= new Set()).add(this)
    else parent.scopes?.delete(this)
    parent.report()
  }
}

/** A scope, as far as pipelines know it. */
export interface PipelineScope {
  readonly facade: object
  readonly keeper: Keeper
  /** Its instance of the service that has this slot. */
  find(slot: Slot): Build | undefined
  keep(instance: Build): void
}
