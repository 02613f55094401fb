// Two editors behind one interface: TypeScript 5.9's language service, and TypeScript 7's language server.
// In the text that they take, a bar between two asterisks marks the cursor.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import ts from 'typescript-5.9'
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node'
import { tscOf } from './compilers.js'

export const CURSOR = '*|*'

async function openService(folder) {
  const file = join(folder, 'app.ts')
  const { config } = ts.readConfigFile(join(folder, 'tsconfig.json'), (name) => ts.sys.readFile(name))
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, folder)
  let text = ''
  let version = 0
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: (name) => String(name === file ? version : 0),
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(name === file ? text : (ts.sys.readFile(name) ?? '')),
  })
  const edit = (marked) => {
    text = marked.replace(CURSOR, '')
    version++
    return marked.indexOf(CURSOR)
  }
  const preferences = { includeCompletionsWithInsertText: true }
  return {
    complete: async (marked) =>
      service.getCompletionsAtPosition(file, edit(marked), preferences)?.entries.map(({ name }) => name) ?? [],
    hover: async (marked) => ts.displayPartsToString(service.getQuickInfoAtPosition(file, edit(marked))?.displayParts),
    close: async () => service.dispose(),
  }
}

async function openServer(folder) {
  const server = spawn(process.execPath, [tscOf(7), '--lsp', '--stdio'], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'ignore'],
  })
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  )
  const uri = pathToFileURL(join(folder, 'app.ts')).href
  let version = 0
  connection.onRequest(() => null)
  connection.listen()
  await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: pathToFileURL(folder).href,
    capabilities: {},
  })
  await connection.sendNotification('initialized', {})
  await connection.sendNotification('textDocument/didOpen', {
    textDocument: { uri, languageId: 'typescript', version, text: '' },
  })

  const ask = async (method, marked) => {
    const lines = marked.slice(0, marked.indexOf(CURSOR)).split('\n')
    const contentChanges = [{ text: marked.replace(CURSOR, '') }]
    await connection.sendNotification('textDocument/didChange', {
      textDocument: { uri, version: ++version },
      contentChanges,
    })
    return connection.sendRequest(method, {
      textDocument: { uri },
      position: { line: lines.length - 1, character: lines.at(-1).length },
    })
  }
  return {
    complete: async (marked) => (await ask('textDocument/completion', marked))?.items.map(({ label }) => label) ?? [],
    hover: async (marked) => (await ask('textDocument/hover', marked)).contents.value,
    async close() {
      const exited = once(server, 'exit')
      await connection.sendRequest('shutdown')
      await connection.sendNotification('exit')
      server.stdin.end()
      await exited
      connection.dispose()
    },
  }
}

/** Opens `app.ts` of a project from `writeProject`. */
export const openEditor = (version, folder) => (version === '7' ? openServer(folder) : openService(folder))
