// Makes the record of a build, and says whose it is.
import type { Keeper } from '../closing/keeper.js'
import { lineageOf } from './lineage.js'
import type { Args, Build, Definition, Task, View } from './records.js'

export const NO_ARGS: Args = []

/** The instance that needs what a view asks for. */
export const ownerFor = (definition: Definition, view: View, asker: Build | undefined): Build | undefined => {
  const { maker } = view.catalog
  let from = view.build
  // What a factory's own container takes from outside is that factory's.
  if (maker !== undefined && maker !== definition.home.maker) from = maker.build ?? from
  if (from !== undefined && from.owner !== undefined) return from.owner
  return asker === undefined ? undefined : asker.owner
}

/** With no asker, a request is a start's if its view is: after an element, or from a factory's own container. */
export const taskFor = (view: View, asker: Build | undefined): Task | undefined => {
  if (asker !== undefined) return asker.task
  if (view.build !== undefined) return view.build.task
  return view.catalog.maker?.build?.task
}

export const newBuild = (definition: Definition, view: View, asker: Build | undefined, args: Args): Build => {
  const build: Build = {
    catalog: definition.home,
    scope: view.scope,
    build: undefined,
    definition,
    asked: view.catalog,
    args,
    owner: ownerFor(definition, view, asker),
    asker,
    lineage: undefined,
    task: taskFor(view, asker),
    depth: asker === undefined ? 1 : asker.depth + 1,
    open: 0,
    promise: undefined,
    isAborted: false,
    signals: undefined,
    keeper: undefined,
    slot: undefined,
    value: undefined,
    isPending: false,
    isRefreshed: false,
    hasCloser: false,
    finishedAt: 0,
    needs: undefined,
    lateNeeds: undefined,
    reached: undefined,
  }
  build.build = build
  return build
}

/** The keeper of the scope or container that a prototype is made for. */
function keeperOfPrototype(build: Build): Keeper {
  const { owner, scope } = build
  const lineage = lineageOf(build)
  for (const { asked, catalog, owner: otherOwner } of lineage) {
    const isAskedOfFactorysContainer = asked.maker !== catalog.maker && asked.view.scope === scope
    if (isAskedOfFactorysContainer && otherOwner === owner) return asked.keeper
  }
  if (owner?.keeper && owner.scope === scope) return owner.keeper
  if (scope) return scope.keeper
  const [first = build] = lineage
  return first.asked.keeper
}

export const keeperOf = (build: Build): Keeper => build.keeper ?? keeperOfPrototype(build)
