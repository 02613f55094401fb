import { Catalog } from '../core/catalog.js'
import { viewOf } from '../core/facades.js'
import type { Build } from '../core/records.js'
import type { RequiredModule } from '../container/modules.js'
import { NO_SETTINGS, type Settings } from './options.js'
import type { Point } from './point.js'

/** A catalog, with what only defining needs. */
export class ContainerState extends Catalog {
  declare readonly definitions: Record<string, Point | undefined>
  declare readonly parent: ContainerState | undefined
  declare lookup: (name: string) => Point | undefined
  defaults: Settings = this.parent?.defaults ?? NO_SETTINGS
  modules: RequiredModule[] = []
  /** The module whose synchronous part is running. */
  module: RequiredModule | undefined = undefined
  builder: object | undefined = undefined
  propertyReads = 0
  /** The build that made it without passing its `c`, if that build is part of a start. */
  madeDuringStart: Build | undefined = undefined

  /** Its own definitions, in registration order. */
  all(): Point[] {
    return (Object.values(this.definitions) as Point[]).sort((left, right) => left.position - right.position)
  }

  /** Those without the built-in ones. */
  listed(): Point[] {
    return this.all().filter(({ isBuiltIn }) => !isBuiltIn)
  }

  /** Those of its singleton namespaces too. It runs their blocks. */
  everyDefinition(): Point[] {
    return this.listed().flatMap((point) => [
      point,
      ...(point.namespace?.isShared ? point.namespace.open().everyDefinition() : []),
    ])
  }
}

export const stateOf = (facade: unknown, subject?: string): ContainerState =>
  viewOf(facade, subject).catalog as ContainerState
