// Who is asking: the build that is running, and the askers above it.
import type { Build, Lineage } from './records.js'

/**
 * The build whose code is running. It is process-wide because the call stack is: a factory may ask any container, and
 * the request is still part of its build. After an `await` there is none, and only `c` says who is asking.
 */
export const running: { build: Build | undefined } = { build: undefined }

/** Has a build remember its askers, even if they end before it does. */
export const keepLineage = (build: Build): Lineage => {
  build.lineage ??= { build, above: build.asker === undefined ? undefined : keepLineage(build.asker) }
  return build.lineage
}

/** The builds from the first request down to this one. */
export function lineageOf(build: Build | undefined): Build[] {
  const builds = []
  let top = build
  for (; top && !top.lineage; top = top.asker) builds.push(top)
  for (let kept = top?.lineage; kept; kept = kept.above) builds.push(kept.build)
  return builds.reverse()
}

export const namesOf = (builds: Build[]): string[] => builds.map((build) => build.definition.fullname)

/** The lineage by name, and then `more`. A request through a kept `c` or a stand-in starts at the service that holds it. */
export function pathOf(build: Build | undefined, ...more: string[]): string[] {
  const builds = lineageOf(build)
  const holder = builds[0]?.owner
  if (holder && !builds.includes(holder)) builds.unshift(holder)
  return [...namesOf(builds), ...more]
}

/** The path of a request that fails before it has a build. */
export const pathTo = (name: string, from: Build | undefined): string[] => pathOf(running.build ?? from, name)
