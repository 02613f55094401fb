import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import { openBrowser } from './chromium.js'

const example = (file) => fileURLToPath(new URL(`../../examples/react/${file}`, import.meta.url))

/** Opens the example. `complaints` collects the page's errors and warnings, and its requests for anything else. */
async function openShop(t, mode) {
  const [script] = buildSync({
    entryPoints: [example('main.tsx')],
    bundle: true,
    format: 'esm',
    minify: mode === 'production',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    write: false,
  }).outputFiles
  const { page, url } = await openBrowser(t, { '/': readFileSync(example('index.html')), '/main.js': script.text })
  await page.route(`${url}style.css`, (route) => route.fulfill({ path: example('style.css') }))

  const complaints = []
  const ownFiles = [url, `${url}main.js`, `${url}style.css`]
  page.on('pageerror', (error) => complaints.push(error))
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) complaints.push(message.text())
  })
  page.on('request', (request) => {
    if (!ownFiles.includes(request.url())) complaints.push(request.url())
  })

  await page.clock.install({ time: 0 })
  await page.goto(url)
  return {
    page,
    complaints,
    signIn: (name) => page.getByRole('radio', { name }).click(),
    add: (tea) => page.getByRole('button', { name: `Add ${tea}` }).click(),
    see: (text) => page.getByText(text, { exact: true }).waitFor(),
    journal: () => page.getByRole('complementary', { name: 'Journal' }).getByRole('listitem').allTextContents(),
  }
}

// StrictMode does its checks only in the development build.
for (const mode of ['development', 'production']) {
  await test(`the React example works in Chromium, in a ${mode} build`, { timeout: 120_000 }, async (t) => {
    const { page, complaints, signIn, add, see, journal } = await openShop(t, mode)
    await see('Nobody is signed in')

    // The profile cannot arrive while the clock stands still.
    await page.clock.pauseAt(600_000)
    await signIn('Alice')
    await see('Loading your profile…')
    await add('Sencha')
    await see('1 in your cart')
    await page.clock.resume()

    await see('Hello, Alice')
    await add('Rooibos')
    await see('2 in your cart')
    await see('$10.75')
    await signIn('Alice')
    assert.deepEqual(await journal(), [])

    await signIn('Bob')
    await see('Hello, Bob')
    await see('Your cart is empty')
    await see('Closed Alice’s cart: Sencha, Rooibos')

    await add('Assam')
    await signIn('Nobody')
    await see('Closed Bob’s cart: Assam')
    assert.deepEqual(await journal(), ['Closed Alice’s cart: Sencha, Rooibos', 'Closed Bob’s cart: Assam'])
    assert.deepEqual(complaints, [])
  })
}

await test('the React example works by keyboard, on a narrow and dark screen', { timeout: 120_000 }, async (t) => {
  const { page, complaints, see, journal } = await openShop(t, 'production')
  await page.setViewportSize({ width: 320, height: 640 })
  await see('Nobody is signed in')
  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor')
  const light = await background()
  await page.emulateMedia({ colorScheme: 'dark' })
  assert.notEqual(await background(), light)

  for (const key of ['Tab', 'ArrowRight', 'Tab', 'Enter']) await page.keyboard.press(key)
  await see('1 in your cart')
  for (const key of ['Shift+Tab', 'ArrowRight']) await page.keyboard.press(key)
  await see('Hello, Bob')
  assert.deepEqual(await journal(), ['Closed Alice’s cart: Sencha'])
  assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 320)
  assert.deepEqual(complaints, [])
})
