// Runs the files of docs/nextjs.md as a real application. The folder `next` has the rest of it.
import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { eventually } from './eventually.js'

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url))
const folder = path('.build/next')
const next = path('node_modules/next/dist/bin/next')
// With these, Next.js reports nothing and installs nothing.
const env = {
  ...process.env,
  NEXT_TELEMETRY_DISABLED: '1',
  NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
  CI: '1',
  NO_COLOR: '1',
}

function write(name, text) {
  mkdirSync(dirname(join(folder, name)), { recursive: true })
  writeFileSync(join(folder, name), text)
}

rmSync(folder, { recursive: true, force: true })
cpSync(path('next'), folder, { recursive: true })
for (const name of ['dist', 'package.json']) {
  cpSync(path(`../../${name}`), join(folder, 'node_modules/typed-needle', name), { recursive: true })
}
write('package.json', JSON.stringify({ private: true, type: 'module' }))
const manual = readFileSync(path('../../docs/nextjs.md'), 'utf8')
for (const [, name, code] of manual.matchAll(/^```tsx\n\/\/ (\S+)\n(.*?)^```$/gms)) write(name, code)

async function serve(t, command) {
  const args = [next, command, '--hostname', '127.0.0.1', '--port', '0']
  const child = spawn(process.execPath, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'pipe'] })
  const exited = once(child, 'exit')
  t.after(() => child.kill() && exited)
  let log = ''
  for (const output of [child.stdout, child.stderr]) output.on('data', (chunk) => (log += chunk))
  const origin = await eventually(() => /http:\/\/127\.0\.0\.1:[1-9]\d*/.exec(log)?.[0] ?? assert.fail(log))
  const send = (route, user, init) => fetch(origin + route, { ...init, headers: { cookie: `user=${user}` } })
  const events = async () => (await send('/events')).json()
  const expectEvents = (user, ...expected) =>
    eventually(async () => {
      const own = (await events()).filter((event) => event.startsWith(`${user}: `))
      assert.deepEqual(
        own,
        expected.map((event) => `${user}: ${event}`),
      )
    })
  return { send, events, expectEvents }
}

async function checkLazyStart({ send, events, expectEvents }) {
  assert.deepEqual(await events(), [])
  assert.equal((await send('/cart/pin', 'early', { method: 'PUT' })).status, 500)
  const users = ['ada', 'bob']
  const answers = await Promise.all(
    users.map(async (user) => (await send('/cart/pin', user, { method: 'PUT' })).json()),
  )
  assert.deepEqual(
    answers,
    users.map((owner) => ({ owner, item: 'pin' })),
  )
  for (const user of users) await expectEvents(user, 'opened', 'added pin', 'closed')
}

async function checkStreams({ send, expectEvents }) {
  async function resumeWhileOpen(user) {
    await sleep(100)
    await expectEvents(user, 'opened')
    await send('/events', user, { method: 'POST' })
    await expectEvents(user, 'opened', 'exported', 'closed')
  }
  const response = await send('/export', 'stays')
  const [body] = await Promise.all([response.text(), resumeWhileOpen('stays')])
  assert.equal(body, 'first,second')

  const client = new AbortController()
  await (await send('/export', 'leaves', { signal: client.signal })).body.getReader().read()
  client.abort()
  await resumeWhileOpen('leaves')

  assert.equal((await send('/export', 'head', { method: 'HEAD' })).status, 200)
  await expectEvents('head', 'opened', 'exported', 'closed')
}

async function checkPageAndAction({ send, expectEvents }) {
  const html = await (await send('/', 'reader')).text()
  assert.match(html, /<body title="reader">.*<h1>reader<\/h1>/s)
  await expectEvents('reader', 'opened', 'closed')

  // A browser without JavaScript posts the form, and gets the page again.
  const body = new FormData()
  body.set(/name="(\$ACTION_ID_\w+)"/.exec(html)[1], '')
  await (await send('/', 'buyer', { method: 'POST', body })).text()
  await expectEvents('buyer', 'opened', 'added needle', 'closed', 'opened', 'closed')
}

async function checkReload({ send }) {
  appendFileSync(join(folder, 'lib/container.ts'), `export const edition = 'second'\n`)
  appendFileSync(
    join(folder, 'app/cart/[item]/route.ts'),
    `import { edition } from '../../../lib/container'\nexport const GET = scoped((scope) => Response.json([scope.cart.owner, edition]))\n`,
  )
  await eventually(async () => assert.deepEqual(await (await send('/cart/pin', 'cy')).json(), ['cy', 'second']))
}

/** The failed attempt, and the one after it. */
async function checkOneContainer({ events }) {
  assert.equal((await events()).filter((event) => event === 'connecting').length, 2)
}

await test('gives scopes to a built Next.js application, which passes its type check', async (t) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [next, 'build'], {
    cwd: folder,
    env,
    encoding: 'utf8',
  })
  assert.equal(status, 0, stdout + stderr)
  const site = await serve(t, 'start')
  for (const check of [checkLazyStart, checkStreams, checkPageAndAction, checkOneContainer]) await check(site)
})

await test('keeps one container through the reloads of next dev', async (t) => {
  const site = await serve(t, 'dev')
  for (const check of [checkLazyStart, checkStreams, checkPageAndAction, checkReload, checkOneContainer])
    await check(site)
})
