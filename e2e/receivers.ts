import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js'
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js'
import { Webhook } from 'standardwebhooks'
import { WebSocketServer } from 'ws'
import * as z from 'zod'

export const SECRET = `whsec_${Buffer.from('a secret for the tests').toString('base64')}`

/** A webhook at /hook, an MCP server at /mcp and a dispatcher, on one port that can be shut and opened again. */
export class Receivers {
  readonly hooks: { id: string; text: string }[] = []
  readonly notes: string[] = []
  readonly dispatched: { address?: string; key?: unknown; message: object }[] = []
  port = 0
  #server: Server | undefined
  readonly #sockets = new WebSocketServer({ noServer: true })

  async open(): Promise<this> {
    this.#server = createServer(
      (request, response) =>
        void (async (): Promise<unknown> => {
          if (request.url === '/hook')
            return (
              this.hooks.push(
                new Webhook(SECRET).verify(await text(request), request.headers as Record<string, string>) as never,
              ),
              response.end()
            )
          if (request.url !== '/mcp' || request.method !== 'POST') return response.writeHead(405).end()
          const [mcp, transport] = [
            new McpServer({ name: 'notes', version: '1' }),
            new StreamableHTTPServerTransport({ sessionIdGenerator: undefined }),
          ]
          mcp.registerTool(
            'add_note',
            { inputSchema: { body: z.string() } },
            ({ body }) => (this.notes.push(body), { content: [] }),
          )
          await mcp.connect(transport)
          return transport.handleRequest(request, response)
        })().catch(() => response.writeHead(400).end()),
    )
    this.#server.on('upgrade', (request, socket, head) =>
      this.#sockets.handleUpgrade(request, socket, head, (connection) =>
        connection.on('message', (data: Buffer) =>
          this.dispatched.push({
            address: request.url,
            key: request.headers['x-key'],
            message: JSON.parse(String(data)),
          }),
        ),
      ),
    )
    await once(this.#server.listen(this.port, '127.0.0.1'), 'listening')
    this.port = (this.#server.address() as AddressInfo).port
    return this
  }

  shut(): void {
    this.#server?.close()
    this.#server?.closeAllConnections()
    for (const socket of this.#sockets.clients) socket.terminate()
  }

  at(path: string, scheme = 'http'): string {
    return `${scheme}://127.0.0.1:${this.port}${path}`
  }
}
