import { type Container, createContainer } from 'typed-needle'
import { requestScopes as forExpress } from 'typed-needle/express'
import { requestScopes as forFastify } from 'typed-needle/fastify'
import { requestScopes as forHono } from 'typed-needle/hono'
import { requestScopes as forFetch } from 'typed-needle/fetch'
import { requestScopes as forNode } from 'typed-needle/node'
import { app, incomplete, pending, undeclared } from './applications.js'

// The values function gives what was declared, and may be async.
forFastify(app, async () => ({ user: 'ada', region: 'eu' }))
forExpress(app, async () => ({ user: 'ada', region: 'eu' }))
forHono(app, async () => ({ user: 'ada', region: 'eu' }))
forFetch(app, async () => ({ user: 'ada', region: 'eu' }))
forNode(app, async () => ({ user: 'ada', region: 'eu' }))
// @ts-expect-error user is missing
forFastify(app, () => ({ region: 'eu' }))
// @ts-expect-error user is missing
forExpress(app, () => ({ region: 'eu' }))
// @ts-expect-error user is missing
forHono(app, () => ({ region: 'eu' }))
// @ts-expect-error user is missing
forFetch(app, () => ({ region: 'eu' }))
// @ts-expect-error user is missing
forNode(app, () => ({ region: 'eu' }))
// @ts-expect-error user is a string
forFastify(app, async () => ({ user: 1 }))
// @ts-expect-error user is a string
forExpress(app, async () => ({ user: 1 }))
// @ts-expect-error user is a string
forHono(app, async () => ({ user: 1 }))
// @ts-expect-error user is a string
forFetch(app, async () => ({ user: 1 }))
// @ts-expect-error user is a string
forNode(app, async () => ({ user: 1 }))
// @ts-expect-error an override has the type of its service
forFastify(app, () => ({ user: 'ada', region: 1 }))
// @ts-expect-error an override has the type of its service
forExpress(app, () => ({ user: 'ada', region: 1 }))
// @ts-expect-error an override has the type of its service
forHono(app, () => ({ user: 'ada', region: 1 }))
// @ts-expect-error an override has the type of its service
forFetch(app, () => ({ user: 'ada', region: 1 }))
// @ts-expect-error an override has the type of its service
forNode(app, () => ({ user: 'ada', region: 1 }))
// @ts-expect-error the values come from a function
forFastify(app, { user: 'ada' })
// @ts-expect-error the values come from a function
forExpress(app, { user: 'ada' })
// @ts-expect-error the values come from a function
forHono(app, { user: 'ada' })
// @ts-expect-error the values come from a function
forFetch(app, { user: 'ada' })
// @ts-expect-error the values come from a function
forNode(app, { user: 'ada' })

// It is optional only when nothing is declared.
forFastify(undeclared)
forExpress(undeclared)
forHono(undeclared)
forFetch(undeclared)
forNode(undeclared)
forFastify(undeclared, undefined, {})
forExpress(undeclared, undefined, {})
forHono(undeclared, undefined, {})
forFetch(undeclared, undefined, {})
forNode(undeclared, undefined, {})
forFastify(undeclared, () => ({ unit: { id: 2 } }))
forExpress(undeclared, () => ({ unit: { id: 2 } }))
forHono(undeclared, () => ({ unit: { id: 2 } }))
forFetch(undeclared, () => ({ unit: { id: 2 } }))
forNode(undeclared, () => ({ unit: { id: 2 } }))
// @ts-expect-error user is declared
forFastify(app)
// @ts-expect-error user is declared
forExpress(app)
// @ts-expect-error user is declared
forHono(app)
// @ts-expect-error user is declared
forFetch(app)
// @ts-expect-error user is declared
forNode(app)
// @ts-expect-error user is declared
forFastify(app, undefined)
// @ts-expect-error user is declared
forExpress(app, undefined)
// @ts-expect-error user is declared
forHono(app, undefined)
// @ts-expect-error user is declared
forFetch(app, undefined)
// @ts-expect-error user is declared
forNode(app, undefined)
// @ts-expect-error user is declared
forFastify(app, () => undefined)
// @ts-expect-error user is declared
forExpress(app, () => undefined)
// @ts-expect-error user is declared
forHono(app, () => undefined)
// @ts-expect-error user is declared
forFetch(app, () => undefined)
// @ts-expect-error user is declared
forNode(app, () => undefined)

// The container must be able to open a scope.
// @ts-expect-error db has not started
forFastify(pending, () => ({ user: 'ada' }))
// @ts-expect-error db has not started
forExpress(pending, () => ({ user: 'ada' }))
// @ts-expect-error db has not started
forHono(pending, () => ({ user: 'ada' }))
// @ts-expect-error db has not started
forFetch(pending, () => ({ user: 'ada' }))
// @ts-expect-error db has not started
forNode(pending, () => ({ user: 'ada' }))
// @ts-expect-error start is not awaited
forFastify(pending.start(), () => ({ user: 'ada' }))
// @ts-expect-error start is not awaited
forExpress(pending.start(), () => ({ user: 'ada' }))
// @ts-expect-error start is not awaited
forHono(pending.start(), () => ({ user: 'ada' }))
// @ts-expect-error start is not awaited
forFetch(pending.start(), () => ({ user: 'ada' }))
// @ts-expect-error start is not awaited
forNode(pending.start(), () => ({ user: 'ada' }))
// @ts-expect-error db is not registered
forFastify(incomplete)
// @ts-expect-error db is not registered
forExpress(incomplete)
// @ts-expect-error db is not registered
forHono(incomplete)
// @ts-expect-error db is not registered
forFetch(incomplete)
// @ts-expect-error db is not registered
forNode(incomplete)

// A module's parameter will do, and so will a container made from a factory's `c`.
declare const needs: Container<{ region: string }, { user: string }>
forFastify(needs, () => ({ user: 'ada' }))
forExpress(needs, () => ({ user: 'ada' }))
forHono(needs, () => ({ user: 'ada' }))
forFetch(needs, () => ({ user: 'ada' }))
forNode(needs, () => ({ user: 'ada' }))
undeclared.register('made', (c) => void forFastify(createContainer(c)))
undeclared.register('made', (c) => void forExpress(createContainer(c)))
undeclared.register('made', (c) => void forHono(createContainer(c)))
undeclared.register('made', (c) => void forFetch(createContainer(c)))
undeclared.register('made', (c) => void forNode(createContainer(c)))
undeclared.register('madeWithValues', (c) => void forFastify(createContainer(c), () => ({ user: 'ada' })))
undeclared.register('madeWithValues', (c) => void forExpress(createContainer(c), () => ({ user: 'ada' })))
undeclared.register('madeWithValues', (c) => void forHono(createContainer(c), () => ({ user: 'ada' })))
undeclared.register('madeWithValues', (c) => void forFetch(createContainer(c), () => ({ user: 'ada' })))
undeclared.register('madeWithValues', (c) => void forNode(createContainer(c), () => ({ user: 'ada' })))
// @ts-expect-error c is no container
undeclared.register('direct', (c) => void forFastify(c))
// @ts-expect-error c is no container
undeclared.register('direct', (c) => void forExpress(c))
// @ts-expect-error c is no container
undeclared.register('direct', (c) => void forHono(c))
// @ts-expect-error c is no container
undeclared.register('direct', (c) => void forFetch(c))
// @ts-expect-error c is no container
undeclared.register('direct', (c) => void forNode(c))

// @ts-expect-error there is no such option
forFastify(undeclared, undefined, { onerror() {} })
// @ts-expect-error there is no such option
forExpress(undeclared, undefined, { onerror() {} })
// @ts-expect-error there is no such option
forHono(undeclared, undefined, { onerror() {} })
// @ts-expect-error there is no such option
forFetch(undeclared, undefined, { onerror() {} })
// @ts-expect-error there is no such option
forNode(undeclared, undefined, { onerror() {} })
