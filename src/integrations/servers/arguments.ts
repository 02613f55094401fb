import { ArgumentError } from '../../index.js'

/** An adapter's view of a scope. The public types say what it really has. */
export interface OpenScope {
  dispose(): Promise<void>
}

/** The arguments of `requestScopes`, checked. */
export interface Settings<Request> {
  app: { createScope(values: unknown): OpenScope }
  values: ((request: Request, ...rest: unknown[]) => unknown) | undefined
  onError: ((error: unknown, request: Request) => unknown) | undefined
  /** All the options. Those that belong to one adapter are for it to check. */
  options: Record<string, unknown>
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  isObject(value) && typeof value.then === 'function'

function show(value: unknown): string {
  if (typeof value === 'function') return 'a function'
  if (isObject(value)) return value instanceof Promise ? 'a promise' : 'an object'
  return typeof value === 'string' ? `"${value}"` : String(value)
}

export function refuse(subject: string, expected: string, value: unknown, advice = ''): never {
  throw new ArgumentError(`${subject} must be ${expected}, not ${show(value)}.${advice}`)
}

export function expectFunction(subject: string, value: unknown): void {
  if (typeof value !== 'function') refuse(subject, 'a function', value)
}

function adviceFor(app: unknown): string {
  if (app instanceof Promise) return ' Await start() first.'
  return isObject(app) ? ' In a factory, pass the container itself or createContainer(c).' : ''
}

function expectKnownOption(name: string, known: string[]): void {
  if (known.includes(name)) return
  const meant = known.find((option) => option.toLowerCase() === name.toLowerCase())
  refuse('An option of requestScopes', meant ?? known.join(' or '), name)
}

export function readArguments<Request>(
  app: unknown,
  [values, options = {}]: unknown[],
  ownOptions: string[] = [],
): Settings<Request> {
  // `in` comes first, because a factory's `c` throws when a name that it lacks is read.
  if (!isObject(app) || !('createScope' in app) || typeof app.createScope !== 'function') {
    refuse('The first argument of requestScopes', 'a container', app, adviceFor(app))
  }
  if (values !== undefined) expectFunction('The values of requestScopes', values)
  if (!isObject(options)) refuse('The options of requestScopes', 'an object', options)
  for (const name of Object.keys(options)) expectKnownOption(name, ['onError', ...ownOptions])
  const { onError } = options
  if (onError !== undefined) expectFunction('The onError option of requestScopes', onError)
  return { app, values, onError, options } as Settings<Request>
}
