// Usage: node bench/size.js, after npm run build. Prints what a minimal use adds to a bundle.
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'

export const MINIMAL = `import { createRegistry } from 'typed-needle'
  console.log(createRegistry().register('one', () => 1).get('one'))`

export function bundle(contents) {
  const stdin = { contents, resolveDir: fileURLToPath(new URL('..', import.meta.url)) }
  const [{ text }] = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false }).outputFiles
  return { text, gzipped: gzipSync(text, { level: 9 }).length }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { text, gzipped } = bundle(MINIMAL)
  console.log(`${text.length} bytes minified, ${gzipped} gzipped`)
}
