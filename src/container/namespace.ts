import { type Callable, refuse } from '../guards.js'
import { NO_ARGS } from '../pipeline/build.js'
import { newGeneration } from '../pipeline/generation.js'
import { modelOf, type Settings, settle } from '../pipeline/options.js'
import { claimed } from '../pipeline/ownership.js'
import { expectBlock } from './blocks.js'
import type { Catalog } from './catalog.js'
import type { Definition } from './definition.js'
import { callHook } from './hooks.js'
import { expectName } from './lookup.js'
import { type BlockPlace, nextBlockPlace, registerAt } from './position.js'
import { define } from './registration.js'
import { viewOf } from './view.js'

/** The recipe for a child container, and for a singleton namespace the child itself. */
export class Namespace {
  blocks: [BlockPlace, Callable][] = []
  child: Catalog | undefined
  /** One child serves everyone, and starts, forks and closes with its parent. */
  readonly shared: boolean

  constructor(
    private readonly definition: Definition,
    readonly defaults: Settings,
    readonly createContainer: Callable,
  ) {
    this.shared = definition.model.lifetime === 'singleton'
  }

  /** The child, for a look at its definitions. Of a namespace that is not shared, it is a throwaway. */
  open(): Catalog {
    const { definition } = this
    if (!this.shared) return this.create()
    return this.child ?? viewOf(definition.resolve(definition.home, undefined, undefined, NO_ARGS)).catalog
  }

  create(): Catalog {
    const { home, name } = this.definition
    const made = callHook(home, 'namespaceImplFactory', this.createContainer, home.facade, name)
    const { catalog } = viewOf(made, 'What namespaceImplFactory returns')
    catalog.facade = made
    if (catalog.defaults === home.defaults) catalog.defaults = this.defaults
    // First, so that what a failing block has opened is still closed.
    if (this.shared) this.closeWithParent(catalog)
    for (const [place, block] of this.blocks) registerAt(place, () => block(made))
    if (this.shared) this.child = catalog
    return catalog
  }

  closeWithParent(child: Catalog): void {
    claimed.add(child.facade)
    ;(this.definition.home.keeper.parts ??= []).push(child.keeper)
  }
}

/** Every definition of a container and its singleton namespaces. It runs their blocks. */
export function allDefinitions(catalog: Catalog): Definition[] {
  return catalog
    .own()
    .flatMap((definition) => [
      definition,
      ...(definition.namespace?.shared ? allDefinitions(definition.namespace.open()) : []),
    ])
}

function buildNamespace(_resolver: unknown, point: unknown): object {
  const namespace = (point as Definition).namespace as Namespace
  return (namespace.child ?? namespace.create()).facade
}

export interface NamespaceRequest {
  name: unknown
  block: unknown
  options: unknown
  /** Run the block now, not at first use. */
  atOnce: boolean
}

/** Declares a namespace, or extends the one of that name. */
export function defineNamespace(catalog: Catalog, request: NamespaceRequest, createContainer: Callable): void {
  const name = expectName(request.name)
  const { options, atOnce } = request
  if (name.includes('.')) refuse('The name of a namespace', 'free of dots', name)
  const subject = `"${catalog.qualify(name)}"`
  const block = request.block === undefined ? undefined : expectBlock(subject, request.block)
  const existing = catalog.definitions[name]
  let namespace = existing?.namespace

  if (existing && namespace) {
    const settings = settle(existing.fullname, 'namespace', options, { model: existing.model.name })
    if (modelOf(settings) !== existing.model) refuse(`The model of ${subject}`, existing.model.name, settings.model)
    existing.pipeline.attempt(() => settings.elements?.forEach((element) => existing.pipeline.add(element)))
  } else {
    const definition = define(catalog, name, 'namespace', buildNamespace, options)
    namespace = definition.namespace = new Namespace(definition, catalog.defaults, createContainer)
  }
  if (!block) return
  if (!namespace.child && !(atOnce && namespace.shared)) {
    namespace.blocks.push([nextBlockPlace(), block])
    return
  }
  try {
    block(namespace.open().facade)
  } catch (error) {
    if (!existing) delete catalog.definitions[name]
    newGeneration()
    throw error
  }
}
