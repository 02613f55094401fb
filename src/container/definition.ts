import { type Callable } from '../guards.js'
import type { Kind, Settings } from '../pipeline/options.js'
import { Pipeline } from '../pipeline/pipeline.js'
import { Point } from '../pipeline/service-point.js'
import type { Catalog } from './catalog.js'
import type { Namespace } from './namespace.js'
import { nextPosition, type Position } from './position.js'

/** A service point with its place in a container. */
export class Definition extends Point {
  declare readonly home: Catalog
  /** The same for a service and all its replacements: its turn in `start()`, and its identity for scope values. */
  position: Position
  /** What it took the place of, and what its factory gets when it asks for its own name. */
  replaced: Definition | undefined
  namespace: Namespace | undefined
  /** `keys` and the graph leave it out. */
  builtIn = false

  constructor(home: Catalog, name: string, kind: Kind, factory: Callable, settings: Settings) {
    super(home, name, home.qualify(name), kind, factory, settings)
    this.replaced = home.definitions.get(name)
    this.position = this.replaced?.position ?? nextPosition()
  }

  copyPipeline({ madePipeline }: Definition): void {
    this.madePipeline = madePipeline && new Pipeline(this, madePipeline).apply()
  }
}
