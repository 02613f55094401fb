// What the engine passes around. docs/architecture.md defines each term.
import type { Keeper } from '../closing/keeper.js'
import type { Callable } from '../support/guards.js'
import type { Catalog } from './catalog.js'

export type Args = readonly unknown[]

export type Lifetime = 'singleton' | 'multiton' | 'scoped' | 'prototype'

/** The rest of a pipeline. */
export type Step = (build: Build) => unknown

/** Gives an instance its value. `promise` is what that value came from, if it came later. */
export type Finish = (instance: Build, value: unknown, promise: Promise<unknown> | undefined) => void

/** A function, or the name of a method. */
export type Action = Callable | string

/** Where a container, a scope or a `c` looks services up, and for which build. */
export interface View {
  readonly catalog: Catalog
  readonly scope: Scope | undefined
  readonly build: Build | undefined
}

/** A pipeline, cut at its cache. */
export interface Route {
  /** The elements outside the cache, if there are any. */
  readonly outer: Step | undefined
  readonly lifetime: Lifetime
  /** The elements inside the cache, and the factory. */
  readonly inner: Step
  readonly finish: Finish
  readonly isDeferred: boolean
}

/** How to get one service. A `given` one stands for a scope value, and has no factory worth calling. */
export interface Definition extends Route {
  readonly home: Catalog
  readonly name: string
  readonly fullname: string
  readonly kind: 'factory' | 'value' | 'async' | 'namespace' | 'given'
  readonly factory: Callable
  readonly shortcut: Step | undefined
  readonly settings: { readonly key?: Callable }
  /** Its place in registration order, which its replacements keep. A scope's values override by position. */
  readonly position: number
  /** What its factory gets when it asks for its own name. */
  readonly replaced: Definition | undefined
  readonly namespace: { readonly isShared: boolean; child: Catalog | undefined; open(): Catalog } | undefined
  /** Whether each of a prototype's results is an instance. */
  readonly isOwned: boolean
  readonly stop: Action | undefined
  readonly dispose: Action | false | undefined
  /** False for a method name that is only a default, and so suits only the services that have that method. */
  readonly disposesAlways: boolean
  /** Called before a cached instance is given out again. */
  readonly refresh: ((instance: Build) => void) | undefined
  /** A reset replaces it, which reaches the instances in every open scope too. */
  readonly slot: Slot
  /** Its singleton, once that is built, for as long as no element lies outside the cache. */
  ready: Build | undefined
  /** What its factory has asked for: the first few in a list, which is quick to scan, and the rest by full name. */
  uses: Use | undefined
  moreUses: Set<string> | undefined
  /** Whether a run of its factory has made getters for the names that it reads. A singleton's makes none. */
  hasGetters: boolean
}

export interface Use {
  readonly position: number
  readonly fullname: string
  readonly next: Use | undefined
}

/**
 * One run of a pipeline, and the view of its factory's `c`. A build whose result a container or scope answers for is
 * an instance: that of a cached service, or of an owned prototype.
 */
export interface Build extends View {
  /** Itself, as the build of its own view. */
  build: Build | undefined
  scope: Scope | undefined
  readonly definition: Definition
  asked: Catalog
  args: Args
  /** The instance that ends up holding the result, and so needs what this build asks for. An instance owns itself. */
  owner: Build | undefined
  /** The build that waits for this one. Dropped at the end, so that a kept `c` holds nobody's scope. */
  asker: Build | undefined
  /** Its askers, kept while it is in flight: by the time that it lands, they may have ended. */
  lineage: Lineage | undefined
  task: Task | undefined
  depth: number
  /** How many of its calls and promises are unfinished. */
  open: number
  /** The last promise that it gave, which needs no second watching if an element passes it on. */
  promise: unknown
  /** Whether closing or a failed start has given up on it while it was in flight. */
  isAborted: boolean
  signals: Signals | undefined

  // The rest is for instances.
  keeper: Keeper | undefined
  /** Where it was cached, until it fails or is undone. */
  slot: Slot | undefined
  value: unknown
  /** True until there is a value, and while that value is an unsettled promise. */
  isPending: boolean
  isRefreshed: boolean
  hasCloser: boolean
  finishedAt: number
  needs: Need | undefined
  /** What it reached after construction, through a kept `c`. */
  lateNeeds: Set<Build> | undefined
  /** If set, it collects the instances of any scope that the factory reaches. */
  reached: Build[] | undefined
}

export interface Lineage {
  readonly build: Build
  readonly above: Lineage | undefined
}

/** Where a container caches an instance. A multiton has a tree of these, with a level for each argument. */
export interface Slot {
  instance: Build | undefined
  branches?: Map<unknown, Slot>
  readonly parent?: Slot
  readonly key?: unknown
}

/** A list of what an instance reached during construction, newest first, with the prototypes on the way. */
export interface Need {
  readonly needed: Build
  readonly via: readonly string[]
  readonly next: Need | undefined
}

/** The signals from `signalOf` that abort together. */
export interface Signals {
  /** The instance's own object, once it has one to close. */
  service: unknown
  abort(): void
  /** Keeps them alive for as long as the build's result. */
  keepWith(result: unknown): void
  /** Aborts, and runs the instance's disposer. */
  abortWith(disposer: () => unknown): unknown
}

export interface Scope {
  facade: object | undefined
  readonly keeper: Keeper
  /** Its own values, and then those of the scopes around it. */
  readonly values: ScopeValue | undefined
  readonly instances: Map<Definition, Build>
}

export interface ScopeValue {
  readonly position: number
  readonly value: unknown
  readonly next: ScopeValue | undefined
}

/** A start's request for one service. Every build that the request causes carries it. */
export interface Task {
  readonly definition: Definition | undefined
  readonly run: Run
  noteReused(instance: Build, asker: Build | undefined): void
  adviceFor(unstarted: Definition): string | undefined
}

/** What builds need to know of the start that caused them. */
export interface Run {
  /** The task that a finished build carries, for the requests of its kept `c`. */
  readonly afterwards: Task
  /** Why it has failed, once it has. */
  readonly halt: { readonly reason: unknown } | undefined
  /** Whether it is still waiting for the builds of that keeper. */
  isBuildingIn(keeper: Keeper): boolean
  noteBuilt(instance: Build): void
}
