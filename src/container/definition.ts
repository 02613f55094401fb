import type { Callable } from '../guards.js'
import type { Kind, Settings } from '../pipeline/options.js'
import { Pipeline } from '../pipeline/pipeline.js'
import { Point } from '../pipeline/service-point.js'
import type { Catalog } from './catalog.js'
import type { Link } from './links.js'
import type { Namespace } from './namespace.js'
import { type BlockPlace, currentBlock, nextPosition } from './position.js'

/** A service point with its place in a container. */
export class Definition extends Point {
  declare readonly home: Catalog
  /** The same for a service and all its replacements: its turn in `start()`, and its identity for scope values. */
  position: number
  within: BlockPlace | undefined
  /** What it took the place of, and what its factory gets when it asks for its own name. */
  readonly replaced: Definition | undefined
  namespace: Namespace | undefined = undefined
  /** `keys` and the graph leave it out. */
  builtIn = false
  /** How often it has been read as a property, until that earns its name a getter. */
  propertyReads = 0
  links: Link | undefined = undefined
  /** The full names that its factory has asked for, besides those in `links`. */
  private otherUses: Set<string> | undefined = undefined

  constructor(home: Catalog, name: string, kind: Kind, factory: Callable, settings: Settings) {
    super(home, name, home.qualify(name), kind, factory, settings)
    this.replaced = home.definitions[name]
    this.position = this.replaced?.position ?? nextPosition()
    this.within = this.replaced === undefined ? currentBlock : this.replaced.within
  }

  /** Whether its property is just what `serve` gives. */
  get isPlainProperty(): boolean {
    return this.namespace === undefined && this.route.isMultiton === false && this.home.keeper.state === 'open'
  }

  noteUse(fullname: string): void {
    ;(this.otherUses ??= new Set()).add(fullname)
  }

  /** The full names of the services and scope values that its factory has asked for. */
  uses(): string[] {
    const names = []
    for (let link = this.links; link; link = link.older) {
      if (!link.target?.namespace) names.unshift(link.target?.fullname ?? link.name)
    }
    return [...names, ...(this.otherUses ?? [])]
  }

  copyPipeline({ madePipeline }: Definition): void {
    this.madePipeline = madePipeline && new Pipeline(this, madePipeline).apply()
  }
}
